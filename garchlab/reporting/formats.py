"""A grid as text, Markdown, LaTeX or HTML. Users' labels stay text in each."""

import html
import re
import textwrap
from collections.abc import Callable, Iterator
from itertools import groupby

from garchlab.reporting.grid import GAP, Column, Entry, Grid, Panel
from garchlab.reporting.symbols import latex_symbol

LATEX_ROWS = 54
"""The rows that fit on a page. A longer table continues in another float."""


def _body(panel: Panel, beside: Callable[[Entry], str] = " ".join) -> Iterator[tuple[str, list[list[str]]]]:
    """Yield each scenario's heading and rows."""
    for scenario, run in groupby(range(len(panel.lines)), key=lambda index: panel.lines[index].scenario):
        rows = []
        for index in run:
            entries = [(column.entries[index], column.stacked) for column in (*panel.stubs, *panel.columns)]
            rows.append([entry.value if stacked or not entry.mcse else beside(entry) for entry, stacked in entries])
            if any(stacked and entry.mcse for entry, stacked in entries):
                rows.append([entry.mcse if stacked else "" for entry, stacked in entries])
        yield panel.sections[scenario], rows


def _headings(panel: Panel) -> list[str]:
    return [column.heading for column in (*panel.stubs, *panel.columns)]


def text(grid: Grid, width: int) -> str:
    """Return the table for a terminal."""
    heading = "\n".join(textwrap.wrap(grid.title, width) + textwrap.wrap(grid.subtitle, width))
    blocks = [heading, *(_text_panel(panel, width) for panel in grid.panels)]
    return "\n\n".join([*blocks, "\n".join(textwrap.fill(note, width) for note in grid.notes)]) + "\n"


def _text_panel(panel: Panel, width: int) -> str:
    widths, gap = [column.width() for column in (*panel.stubs, *panel.columns)], " " * GAP
    aligned = Panel(panel.lines, panel.sections, panel.stubs, [_align(column) for column in panel.columns])

    def line(cells: list[str]) -> str:
        first, *rest = zip(cells, widths, strict=True)
        return gap.join([first[0].ljust(first[1]), *(cell.rjust(size) for cell, size in rest)]).rstrip()

    spans, remaining = [], iter(widths)
    for name, count in panel.groups():
        size = sum(next(remaining) + GAP for _ in range(count)) - GAP
        spans.append(" " * size if not name else name.rjust(size) if count == 1 else f" {name} ".center(size, "─"))
    rule = "─" * (sum(widths) + GAP * (len(widths) - 1))
    out = [each for each in (gap.join(spans).rstrip(), line(_headings(panel))) if each]
    for heading, rows in _body(aligned):
        out += [rule, *textwrap.wrap(heading, width), *map(line, rows)]
    return "\n".join(out)


def _align(column: Column) -> Column:
    """Pad the MCSEs to one length, so that the numbers beside them line up."""
    size = 0 if column.stacked else max(len(entry.mcse) for entry in column.entries)
    entries = [Entry(entry.value, entry.mcse.ljust(size)) for entry in column.entries]
    return Column(column.group, column.heading, entries, column.stacked)


def markdown(grid: Grid) -> str:
    """Return the table as Markdown."""
    from tabulate import tabulate

    blocks = [f"## {escape_markdown(grid.title)}", *([escape_markdown(grid.subtitle)] if grid.subtitle else [])]
    for panel in grid.panels:
        headings = [f"{column.group} {column.heading}".strip() for column in (*panel.stubs, *panel.columns)]
        sections = list(_body(panel))
        if grid.subtitle:
            table = [headings, *sections[0][1]]
        else:
            table = [["scenario", *headings]]
            table += [["" if i else heading, *row] for heading, rows in sections for i, row in enumerate(rows)]
        left = 1 if grid.subtitle else 2
        header, *body = ([escape_markdown(cell, in_cell=True) for cell in row] for row in table)
        alignment = ["left"] * left + ["right"] * (len(header) - left)
        blocks.append(tabulate(body, header, "pipe", disable_numparse=True, colalign=alignment))
    return "\n\n".join([*blocks, *map(escape_markdown, grid.notes)]) + "\n"


def escape_markdown(raw: str, in_cell: bool = False) -> str:
    """Return text that Markdown shows as it is. An underscore inside a word needs no escape."""
    escaped = re.sub(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", html.escape(raw, quote=False))
    return escaped if in_cell else re.sub(r"^(\d*)([-+.)])(?=\s|-|$)", r"\1\\\2", escaped)


def latex(grid: Grid) -> str:
    """Return the table as floats that need only the booktabs package."""
    tabulars = [tabular for panel in grid.panels for tabular in _latex_tabulars(panel)]
    floats, room = [[tabulars[0]]], LATEX_ROWS - tabulars[0].count("\n")
    for tabular in tabulars[1:]:
        if tabular.count("\n") > room:
            floats, room = [*floats, []], LATEX_ROWS
        floats[-1].append(tabular)
        room -= tabular.count("\n")
    captions = [" ".join([*(f"{part.rstrip('.')}." for part in (grid.title, grid.subtitle) if part), *grid.notes])]
    captions += [f"{grid.title} (continued)."] * (len(floats) - 1)
    return "% Needs \\usepackage{booktabs}, and fits a page with one-inch margins.\n" + "\n".join(
        "\\begin{table}[htbp]\n\\centering\n"
        f"\\caption{{{escape_latex(caption)}}}\n\\medskip\n\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n"
        + "\n\n\\bigskip\n".join(parts)
        + "\n\\end{table}\n"
        for caption, parts in zip(captions, floats, strict=True)
    )


def _latex_tabulars(panel: Panel) -> Iterator[str]:
    count, spans, rules, position = len(_headings(panel)), [], [], 1
    for name, size in panel.groups():
        spans.append(f"\\multicolumn{{{size}}}{{c}}{{{latex_symbol(name) or escape_latex(name)}}}")
        rules += [f"\\cmidrule(lr){{{position}-{position + size - 1}}}"] if name else []
        position += size
    head = [f"\\begin{{tabular}}{{l{'r' * (count - 1)}}}", "\\toprule"]
    head += [f"{' & '.join(spans)} \\\\ {' '.join(rules)}"] if rules else []
    head.append(" & ".join("$n$" if each == "n" else escape_latex(each) for each in _headings(panel)) + " \\\\")
    pages: list[list[str]] = [[]]
    for heading, rows in _body(panel):
        title = [f"\\multicolumn{{{count}}}{{l}}{{\\itshape {escape_latex(heading)}}} \\\\"] * bool(heading)
        lines = [" & ".join([f"{{{escape_latex(row[0])}}}", *map(_latex_number, row[1:])]) + " \\\\" for row in rows]
        for start in range(0, len(lines), LATEX_ROWS - 4):
            part = ["\\midrule", *title, *lines[start : start + LATEX_ROWS - 4]]
            if pages[-1] and len(pages[-1]) + len(part) > LATEX_ROWS + 2:
                pages.append([])
            pages[-1] += part
    return ("\n".join([*head, *page, "\\bottomrule", "\\end{tabular}"]) for page in pages)


def _latex_number(cell: str) -> str:
    value, _, mcse = re.sub(r"(?<!e)-", "$-$", cell).replace("–", "--").partition("±")
    return f"{value}{{\\scriptsize$\\pm${mcse}}}" if mcse else value


def escape_latex(raw: str) -> str:
    """Return text that pdfLaTeX prints as it is, Greek letters and symbols included."""
    from pylatexenc.latexencode import unicode_to_latex

    def unknown(character: str) -> str:
        return f"{{[U+{ord(character):04X}]}}"

    parts = (
        unicode_to_latex(part, replacement_latex_protection="braces-all", unknown_char_policy=unknown)
        for part in raw.split("|")
    )
    return "{\\textbar}".join(parts)


def html_fragment(grid: Grid) -> str:
    """Return the table as HTML elements, without its title."""

    def cell(content: str) -> str:
        value, sign, mcse = html.escape(content).partition("±")
        return f"<td>{value.replace('-', '−')}{f'<small>{sign}{mcse}</small>' if sign else ''}</td>"

    out = [f"<p>{html.escape(grid.subtitle)}</p>"] if grid.subtitle else []
    for panel in grid.panels:
        groups = "".join(f'<th colspan="{size}">{html.escape(name)}</th>' for name, size in panel.groups())
        headings = "".join(f"<th>{html.escape(heading)}</th>" for heading in _headings(panel))
        out.append(f'<div class="scroll"><table><thead><tr class="groups">{groups}</tr><tr>{headings}</tr></thead>')
        for heading, rows in _body(panel):
            span = f'colspan="{len(rows[0])}" style="text-align:left"'
            out += ["<tbody>", f'<tr class="section"><th {span}>{html.escape(heading)}</th></tr>' * bool(heading)]
            out += [f"<tr><th>{html.escape(row[0])}</th>{''.join(map(cell, row[1:]))}</tr>" for row in rows]
            out.append("</tbody>")
        out.append("</table></div>")
    return "\n".join([*out, f'<p class="notes">{html.escape(" ".join(grid.notes))}</p>'])
