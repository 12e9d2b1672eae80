"""What the figures of one experiment are drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from garchlab.arrays import Vector
from garchlab.experiment.plan import ScenarioPlan
from garchlab.experiment.store import Store
from garchlab.experiment.summary import Row, Summary
from garchlab.reporting.figures.canvas import pages

MOST_COLUMNS = 4


@dataclass(frozen=True)
class Subject:
    """An experiment's results, narrowed to the scenarios, estimators and sizes that were asked for."""

    store: Store
    summary: Summary
    scenarios: Sequence[ScenarioPlan]
    estimators: Sequence[str] = ()
    sizes: Sequence[int] = ()

    def labels(self, scenario: ScenarioPlan) -> list[str]:
        """Return the chosen estimators of a scenario."""
        return [each.label for each in scenario.estimators if not self.estimators or each.label in self.estimators]

    def sample_sizes(self, scenario: ScenarioPlan) -> list[int]:
        """Return the chosen sizes of a scenario, in order."""
        return sorted(n for n in scenario.sample_sizes if not self.sizes or n in self.sizes)

    def parameters(self, scenario: ScenarioPlan) -> list[Sequence[str]]:
        """Return the parameters that have estimates, in groups that fit across a page."""
        cells = [(scenario.label, label, n) for label in self.labels(scenario) for n in self.sample_sizes(scenario)]
        return pages([p for p in scenario.truth if any(self._rows[*c, p, "used"].value for c in cells)], MOST_COLUMNS)

    def curve(self, scenario: ScenarioPlan, estimator: str, parameter: str, statistic: str) -> tuple[Vector, Vector]:
        """Return a statistic and its MCSE at each chosen size."""
        rows = [self._rows[scenario.label, estimator, n, parameter, statistic] for n in self.sample_sizes(scenario)]
        return np.array([row.value for row in rows], float), np.array([row.mcse for row in rows], float)

    def title(self, scenario: ScenarioPlan | None, *more: str) -> str:
        """Name the experiment, and the scenario where there are several."""
        plan = self.summary.plan
        own = [scenario.label] if scenario and len(plan.scenarios) > 1 else []
        return ": ".join([plan.title or plan.name, *own, *more]) + " (partial run)" * bool(self.summary.missing())

    def stem(self, kind: str, scenario: ScenarioPlan, *more: str) -> str:
        """Name a figure's file."""
        return "-".join([kind, *([scenario.label] if len(self.summary.plan.scenarios) > 1 else []), *more])

    @cached_property
    def _rows(self) -> dict[tuple[object, ...], Row]:
        return {row[1:6]: row for row in self.summary.rows}
