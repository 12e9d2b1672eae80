"""Laying a summary out as the papers do: a row for each n, and a group of columns for each parameter."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from garchlab.experiment.plan import ScenarioPlan
from garchlab.experiment.statistics import COUNTS, PER_CELL, RATES
from garchlab.experiment.summary import Row, Summary

HEADINGS = {
    "mean_sd": "mean (sd)",
    "relative_bias": "rel. bias",
    "rmse": "RMSE",
    "in_range_rate": "in range %",
    "coverage": "coverage %",
    "robust_sd": "robust sd",
    "relative_rmse": "rel. RMSE",
    "convergence_rate": "rate",
    "complex_rate": "complex %",
    "failure_rate": "failed %",
    "not_converged_rate": "unconverged %",
    "boundary_rate": "boundary %",
}
NOTHING = "–"
GAP = 2

_RATIOS = ("relative_bias", "relative_rmse", "convergence_rate")
_NEVER_HIDDEN = ("complex_rate", "failure_rate", "boundary_rate", "excluded", "missing")


class Entry(NamedTuple):
    """A printed number and its printed MCSE, which may be empty."""

    value: str
    mcse: str = ""


class Line(NamedTuple):
    """Which cell a row of a panel shows."""

    scenario: str
    estimator: str
    n: int | None


@dataclass(frozen=True)
class Column:
    """One statistic of one parameter, or of whole cells if ``group`` is empty."""

    group: str
    heading: str
    entries: list[Entry]
    stacked: bool = False
    """Whether the MCSE goes under its number rather than beside it."""

    def width(self) -> int:
        """Return the characters that the column needs."""
        value, mcse = (max(map(len, part)) for part in zip(*self.entries, strict=True))
        return max(len(self.heading), len(self.group), max(value, mcse) if self.stacked else value + mcse + bool(mcse))


@dataclass(frozen=True)
class Panel:
    """As many columns as fit side by side, with the heading of each scenario and the stubs that begin each row."""

    lines: list[Line]
    sections: dict[str, str]
    stubs: list[Column]
    columns: list[Column]

    def groups(self) -> list[tuple[str, int]]:
        """Return each group's name and its number of columns, the stubs included."""
        return [(name, len(list(run))) for name, run in groupby(c.group for c in (*self.stubs, *self.columns))]


@dataclass(frozen=True)
class Grid:
    """One experiment's table, ready for any format that people read."""

    title: str
    subtitle: str
    """The process, if there is only one. Otherwise each scenario has a heading inside the panels."""
    panels: list[Panel]
    notes: list[str]


def lay_out(summary: Summary, statistics: Sequence[str], digits: int | None, mcse: bool, width: int) -> Grid:
    """Return the table of some statistics, in panels of at most ``width`` characters."""
    rows = summary.rows + (summary.convergence_rates() if "convergence_rate" in statistics else [])
    cells = _Cells({row[1:6]: row for row in rows}, digits, mcse)
    panels = []
    for names, run in groupby(summary.plan.scenarios, key=lambda scenario: tuple(scenario.truth)):
        panels += _panels(cells, list(run), names, statistics, width, len(summary.plan.scenarios) > 1)
    plan = summary.plan
    title = f"{plan.name}: {plan.title}" if plan.title else plan.name
    subtitle = describe(plan.scenarios[0]) if len(plan.scenarios) == 1 else ""
    return Grid(title, subtitle, panels, _notes(summary, statistics, mcse))


def describe(scenario: ScenarioPlan) -> str:
    """Return a scenario's process in a line."""
    truth = ", ".join(f"{name} = {value:.6g}" for name, value in scenario.truth.items())
    parts = {key: _spec(scenario.process[key]) for key in ("model", "driver", "noise") if key in scenario.process}
    return "; ".join([f"{parts.pop('model')}: {truth}", *(f"{text} {key}" for key, text in parts.items())])


def _spec(spec: dict[str, object]) -> str:
    options = [f"{k} = {v:.6g}" if isinstance(v, float) else f"{k} = {v}" for k, v in spec.items() if k != "name"]
    return f"{spec['name']} ({', '.join(options)})" if options else str(spec["name"])


@dataclass(frozen=True)
class _Cells:
    """Looks statistics up and formats them."""

    rows: dict[tuple[object, ...], Row]
    digits: int | None
    mcse: bool

    def find(self, lines: list[Line], parameter: str, statistic: str) -> list[Row | None]:
        return [self.rows.get((*line, parameter, statistic)) for line in lines]

    def values(self, lines: list[Line], parameter: str, statistic: str) -> list[float]:
        return [row.value if row else 0 for row in self.find(lines, parameter, statistic)]

    def column(self, lines: list[Line], parameter: str, statistic: str) -> Column:
        if statistic == "mean_sd":
            means, sds = (self.column(lines, parameter, each).entries for each in ("mean", "sd"))
            entries = [
                Entry(f"{a.value} ({b.value})", b.mcse and f"{a.mcse} ({b.mcse.lstrip('±')})")
                if a.value != NOTHING
                else a
                for a, b in zip(means, sds, strict=True)
            ]
        else:
            decimals = self.decimals(lines, parameter, statistic)
            entries = [self.entry(row, decimals) for row in self.find(lines, parameter, statistic)]
        return Column(parameter, HEADINGS.get(statistic, statistic), entries, stacked=statistic == "mean_sd")

    def decimals(self, lines: list[Line], parameter: str, statistic: str) -> int:
        if statistic in COUNTS or statistic in RATES:
            return int(statistic in RATES)
        if self.digits is not None or statistic in _RATIOS:
            return 3 if self.digits is None else self.digits
        errors = [row.mcse for row in self.find(lines, parameter, "mean") if row and 0 < row.mcse < math.inf]
        return min(max(-math.floor(math.log10(min(errors))), 3), 9) if errors else 3

    def entry(self, row: Row | None, decimals: int) -> Entry:
        if row is None or math.isnan(row.value):
            return Entry("0" if row is None and decimals == 0 and self.digits != 0 else NOTHING)
        scale = 100 if row.statistic in RATES else 1
        value, mcse = (
            f"{x:z.{decimals}f}" if abs(x) < 1e5 or row.statistic in COUNTS else f"{x:.2e}"
            for x in (scale * row.value, scale * row.mcse)
        )
        if row.mcse > 0 and float(mcse) == 0:  # An error must not read as none.
            mcse = f"{scale * row.mcse:.{min(-math.floor(math.log10(scale * row.mcse)), decimals + 3)}f}"
        return Entry(value, f"±{mcse}" if self.mcse and not math.isnan(row.mcse) else "")


def _panels(
    cells: _Cells,
    scenarios: list[ScenarioPlan],
    names: tuple[str, ...],
    statistics: Sequence[str],
    width: int,
    labelled: bool,
) -> list[Panel]:
    lines = [Line(s.label, each.label, n) for s in scenarios for each in s.estimators for n in s.sample_sizes]
    sections = {s.label: s.label if labelled else "" for s in scenarios}
    own = [statistic for statistic in statistics if statistic not in (*PER_CELL, "convergence_rate", "used")]
    counted = (zip(*(cells.values(lines, name, s) for s in ("intervals", "used")), strict=True) for name in names)
    if (
        "coverage" in own
        and "intervals" not in own
        and any(0 < some < 0.99 * all_ for c in counted for some, all_ in c)
    ):
        own.insert(own.index("coverage") + 1, "intervals")
    blocks = [[cells.column(lines, name, statistic) for name in names] for statistic in own]
    used = [cells.column(lines, name, "used") for name in names]
    alike = all(column.entries == used[0].entries for column in used)
    counts = [Column("", "used", used[0].entries)] if alike else used
    shown = [
        s
        for s in PER_CELL
        if s in statistics or (s in _NEVER_HIDDEN and any(v > 0 for v in cells.values(lines, "", s)))
    ]
    blocks.append(counts + [cells.column(lines, "", statistic) for statistic in shown])
    panels = _pack(lines, sections, blocks, names, width)
    if "convergence_rate" in statistics:
        lines = [Line(s.label, each.label, None) for s in scenarios for each in s.estimators]
        rates = [cells.column(lines, name, "convergence_rate") for name in names]
        panels += _pack(lines, sections, [rates], names, width)
    return panels


def _pack(
    lines: list[Line], sections: dict[str, str], blocks: list[list[Column]], names: tuple[str, ...], width: int
) -> list[Panel]:
    """Fill panels with whole statistics, splitting one across panels only when it is too wide alone."""
    firsts = [index == 0 or line[:2] != lines[index - 1][:2] for index, line in enumerate(lines)]
    estimators = [Entry(line.estimator if first else "") for line, first in zip(lines, firsts, strict=True)]
    stubs = [Column("", "estimator", estimators)]
    if lines[0].n is not None:
        stubs.append(Column("", "n", [Entry(str(line.n)) for line in lines]))
    room = width + GAP - sum(stub.width() + GAP for stub in stubs)

    def fits(columns: list[Column]) -> bool:
        return sum(column.width() + GAP for column in columns) <= room

    packed: list[list[Column]] = [[]]
    for block in blocks:
        if packed[-1] and not fits(packed[-1] + block):
            packed.append([])
        for column in block:
            if packed[-1] and not fits([*packed[-1], column]):
                packed.append([])
            packed[-1].append(column)
    order = {name: index for index, name in enumerate((*names, ""))}
    return [Panel(lines, sections, stubs, sorted(columns, key=lambda c: order[c.group])) for columns in packed]


def _notes(summary: Summary, statistics: Sequence[str], mcse: bool) -> list[str]:
    plan, notes = summary.plan, []
    if missing := summary.missing():
        notes.append(f"PARTIAL: {missing:,} planned fits are missing. Run the config again to finish.")
    counts = sorted({int(row.value) for row in summary.rows if row.statistic == "replications"})
    span = f"{counts[0]:,}" if len(counts) == 1 else f"{counts[0]:,} to {counts[-1]:,}"
    notes.append(f"{span} replications, seed {plan.seed}." + (" ± is the Monte Carlo standard error." if mcse else ""))
    if "relative_rmse" in statistics:
        notes.append(f"rel. RMSE is relative to {summary.relative_to}, on the replications that both can use.")
    if "convergence_rate" in statistics:
        notes.append("rate is r in RMSE ~ n^(-r), fitted across the sample sizes.")
    if failing := dict.fromkeys(c.name for s in plan.scenarios for c in s.conditions if c.warn and not c.holds):
        notes.append(f"Conditions that fail{' in some scenario' * (len(plan.scenarios) > 1)}: {'; '.join(failing)}.")
    if plan.exclude:
        deciders = ", ".join(plan.exclude.estimators) or "every estimator"
        notes.append(f"A replication is excluded unless {plan.exclude.unless} holds for {deciders}.")
    if any(each.spec.get("start") == "truth" for scenario in plan.scenarios for each in scenario.estimators):
        notes.append("(start: truth) marks an estimator that was started from the true parameter.")
    return notes
