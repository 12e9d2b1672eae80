"""The time and memory that a run will take, from a small pilot that stores nothing."""

import sys
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from garchlab.experiment.gaps import Shard, find_gaps
from garchlab.experiment.plan import Precision
from garchlab.experiment.scenario import Experiment
from garchlab.experiment.store import FORMAT, Manifest, Store
from garchlab.experiment.worker import perform


@dataclass(frozen=True)
class CellForecast:
    """The work that is left in one cell. The two bounds differ only under a precision target."""

    scenario: str
    n: int
    replications: tuple[int, int]
    seconds: tuple[float, float]


def forecast(experiment: Experiment, folder: Path | None, shard: Shard) -> list[CellForecast]:
    """Return the processor time of each cell that a folder lacks, or with None of every cell."""
    with TemporaryDirectory() as empty:
        store = Store(folder or Path(empty), Manifest(format=FORMAT, libraries=(), plan=experiment.plan))
        missing = find_gaps(experiment, store, shard)
    costs: dict[tuple[str, ...], float] = {}
    cells: dict[tuple[str, int], list[tuple[int, int, float]]] = {}
    for gap in missing:
        if gap.series() not in costs:
            costs[gap.series()] = perform(replace(gap, pilot=True, replications=range(100_000))).cost
        plan, count = gap.scenario.plan, len(gap.replications)
        target = plan.replications
        most = target.max_replications - gap.replications.start if isinstance(target, Precision) else count
        cells.setdefault((plan.label, gap.n), []).append((count, most, costs[gap.series()]))
    forecasts = []
    for (label, n), gaps in cells.items():
        least, seconds = sum(count for count, _, _ in gaps), sum(count * cost for count, _, cost in gaps)
        count, most, cost = gaps[-1]
        forecasts.append(
            CellForecast(label, n, (least, least + most - count), (seconds, seconds + (most - count) * cost))
        )
    return forecasts


def peak_memory() -> int | None:
    """Return the most bytes that this process has held, where the system tells. After a pilot, a worker's is alike."""
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
