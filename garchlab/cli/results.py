"""The commands that read result folders: table, export and merge."""

import logging
from pathlib import Path

import click

from garchlab.cli import shell

log = logging.getLogger("garchlab")


class _ListsStatistics(click.Command):
    """Lets ``--statistics bias rmse`` mean what ``--statistics bias,rmse`` does."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        joined: list[str] = []
        for word in args:
            if joined[-2:-1] == ["--statistics"] and not word.startswith("-") and not Path(word).exists():
                joined[-1] += f",{word}"
            else:
                joined.append(word)
        return super().parse_args(ctx, joined)


@click.command(cls=_ListsStatistics)
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=shell.FOLDER)
@shell.format_option("text", "markdown", "latex", "csv", "json")
@click.option("--statistics", multiple=True, metavar="LIST", help="Such as bias,rmse. See 'garchlab list statistics'.")
@click.option("--relative-to", metavar="ESTIMATOR", help="Add each RMSE relative to this estimator's, on shared data.")
@click.option("--digits", type=click.IntRange(0, 12), help="Decimals.  [default: as many as the MCSE supports]")
@click.option("--mcse/--no-mcse", default=None, help="Print Monte Carlo standard errors.  [default: yes]")
def table(
    paths: tuple[Path, ...],
    format: str,
    statistics: tuple[str, ...],
    relative_to: str | None,
    digits: int | None,
    mcse: bool | None,
) -> None:
    """Print the tables of stored results.

    PATH is one experiment's folder, or a folder of them.
    """
    from garchlab.experiment.store import open_all
    from garchlab.experiment.summary import load_summary
    from garchlab.reporting.tables import TableRequest, render

    summaries = [load_summary(store, relative_to) for store in open_all(paths)]
    statistics += ("relative_rmse",) if statistics and relative_to else ()
    click.echo(render(summaries, format, TableRequest(statistics, digits, mcse)), nl=False)
    for summary in summaries:
        if summary.missing() and format in ("csv", "json"):
            log.warning("%s is partial: %d planned fits are missing.", summary.plan.name, summary.missing())


@click.command()
@click.argument("folder", type=shell.FOLDER)
def export(folder: Path) -> None:
    """Print every replication's estimates and status, as CSV."""
    from garchlab.api.columns import csv_pieces
    from garchlab.api.results import export as export_columns
    from garchlab.experiment.store import Store

    for index, columns in enumerate(export_columns(Store.open(folder))):
        for piece in csv_pieces(columns, header=index == 0):
            click.echo(piece, nl=False)


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=shell.FOLDER)
@click.option("--out", type=shell.FOLDER, default="results", show_default=True, help="Results go to OUT/NAME.")
def merge(paths: tuple[Path, ...], out: Path) -> None:
    """Join the folders that separate shards filled.

    PATH is one experiment's folder, or a folder of them. The sources are left as they are.
    """
    from garchlab.api.results import publish
    from garchlab.experiment.merge import merge as merge_stores
    from garchlab.experiment.store import Store, open_all
    from garchlab.reporting.tables import render

    by_name: dict[str, list[Store]] = {}
    for store in open_all(paths):
        by_name.setdefault(store.plan.name, []).append(store)
    click.echo(render([publish(merge_stores(stores, out / name)) for name, stores in by_name.items()]), nl=False)


COMMANDS = (table, export, merge)
