"""Filling a result folder's gaps.

The runner works in rounds, each planned afresh from what is on disk: pilots measure the cost of every cell, and the
rest is then cut into chunks of about equal duration. The cuts have no effect on the numbers.
"""

import logging
import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace

from garchlab.experiment.backends import Backend, WorkerDied
from garchlab.experiment.gaps import Shard, find_gaps
from garchlab.experiment.progress import Progress
from garchlab.experiment.scenario import Experiment
from garchlab.experiment.store import PREPARED, Store
from garchlab.experiment.worker import PILOT_SECONDS, Task

log = logging.getLogger("garchlab")

CHUNK_SECONDS = (0.1, 1.0)
"""The shortest and longest chunk. A long study gets longer ones, so as to need at most 500 for each worker."""
CHUNK_REPLICATIONS = 100_000
DEATHS_WITHOUT_PROGRESS = 3


@dataclass
class Runner:
    """One run of one experiment."""

    experiment: Experiment
    store: Store
    backend: Backend
    shard: Shard = field(default_factory=Shard)
    progress: bool = True
    computed: int = 0
    """The number of fits that this run has stored."""
    _costs: dict[tuple[str, ...], float] = field(default_factory=dict)
    _compiled: set[tuple[type, ...]] = field(default_factory=set)

    def run(self) -> None:
        """Compute and store everything that is missing."""
        deaths = 0
        with closing(Progress(self.store.plan.name, self.progress)) as bar:
            while gaps := find_gaps(self.experiment, self.store, self.shard):
                self.store.chunks.discard_damaged()
                before = self.computed
                try:
                    self._round(gaps, bar)
                except WorkerDied:
                    deaths = 1 if self.computed > before else deaths + 1
                    if deaths == DEATHS_WITHOUT_PROGRESS:
                        causes = "They may be out of memory, or a component may crash"
                        raise RuntimeError(f"Workers keep dying. {causes}. Finished replications are kept.") from None
                    log.warning("A worker died. Its replications are being computed again.")

    def _round(self, gaps: list[Task], bar: Progress) -> None:
        folder = (self.store.folder / PREPARED).absolute() if self.backend.shares_disk else None
        gaps = [replace(gap, prepared_folder=folder) for gap in gaps]
        unmeasured = {series: gap for gap in gaps if (series := gap.series()) not in self._costs}
        pilots = [
            replace(gap, pilot=True, replications=gap.replications[:CHUNK_REPLICATIONS]) for gap in unmeasured.values()
        ]
        if not pilots:
            seconds = sum(self._costs[gap.series()] * len(gap.replications) for gap in gaps)
            bar.begin(seconds, self.backend.workers())
            self._perform(self._cut(gaps, seconds), seconds, bar)
            return
        others = []
        for pilot in pilots:
            model = pilot.scenario.model
            parts = (model, model.driver, model.noise, *(pilot.scenario.estimators[i] for i in pilot.estimators))
            if (kind := tuple(map(type, parts))) in self._compiled:
                others.append(pilot)
            else:  # One at a time, so that workers never race to compile the same kernel.
                self._perform(iter([pilot]), 0)
                self._compiled.add(kind)
        self._perform(iter(others), len(others) * 2 * max(PILOT_SECONDS, *self._costs.values()))

    def _cut(self, gaps: list[Task], seconds: float) -> Iterator[Task]:
        share = seconds / self.backend.workers()
        shortest, longest = CHUNK_SECONDS
        duration = max(shortest, min(share / 40, longest), share / 500)
        for gap in gaps:
            count = len(gap.replications)
            pieces = max(round(count * self._costs[gap.series()] / duration), math.ceil(count / CHUNK_REPLICATIONS))
            size = math.ceil(count / pieces)
            for start in range(0, count, size):
                yield replace(gap, replications=gap.replications[start : start + size])

    def _perform(self, tasks: Iterator[Task], seconds: float, bar: Progress | None = None) -> None:
        with closing(self.backend.run(tasks, seconds)) as results:
            for done in results:
                for series, outcomes in zip(done.series, done.outcomes, strict=True):
                    self.store.chunks.write(series, outcomes)
                    self.computed += len(outcomes)
                cost = self._costs.setdefault(done.series, done.cost)
                if bar is not None:
                    bar.advance(cost * len(done.outcomes[0]))
