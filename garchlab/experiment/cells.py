"""The replications that count in one cell, a scenario at one n: how many, and which are excluded."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from garchlab.arrays import Integers, Mask
from garchlab.errors import InputError
from garchlab.experiment import statistics
from garchlab.experiment.outcomes import Outcomes
from garchlab.experiment.plan import Precision, ScenarioPlan
from garchlab.experiment.store import Store


@dataclass(frozen=True)
class Cell:
    """Each estimator's stored outcomes among the first ``planned`` replications."""

    scenario: ScenarioPlan
    n: int
    planned: int
    outcomes: list[Outcomes]
    kept: list[Mask]
    """For each estimator, which rows the exclusion rule leaves in."""

    def counted(self, estimator: int) -> Outcomes:
        """Return the outcomes that enter an estimator's statistics."""
        kept = self.kept[estimator]
        return self.outcomes[estimator] if kept.all() else self.outcomes[estimator].select(kept)

    def relative_mcse(self) -> float:
        """Return the largest MCSE of an RMSE, as a fraction of it. It is infinite if an estimator has no values."""
        worst = 0.0
        for index in range(len(self.outcomes)):
            fits = self.counted(index).fits
            errors = zip((fits.estimates - list(self.scenario.truth.values())).T, fits.usable().T, strict=True)
            found = [statistics.rmse(error[usable]) for error, usable in errors if usable.any()]
            ratios = [mcse / value if value else 0.0 for value, mcse in found] or [math.inf]
            worst = max(worst, *(math.inf if math.isnan(ratio) else ratio for ratio in ratios))
        return worst


def read_cell(store: Store, scenario: ScenarioPlan, n: int) -> Cell:
    """Read a cell. Under a precision target, ``planned`` is the count at which it stops or must next be tested.

    Each count to test follows from the replications before the last one, and so from nothing but the config.
    """
    target = scenario.replications
    if not isinstance(target, Precision):
        return _cell(store, scenario, n, target, store.read(scenario, n, target))
    everything, count = store.read(scenario, n, target.max_replications), target.first()
    while True:
        outcomes = [each.select(slice(np.searchsorted(each.replications, count))) for each in everything]
        cell = _cell(store, scenario, n, count, outcomes)
        if count == target.max_replications or any(len(each) < count for each in outcomes):
            return cell
        shortfall = min(cell.relative_mcse() / target.relative_mcse, 2)
        if shortfall <= 1:
            return cell
        count = min(math.ceil(count * 1.1 * shortfall**2), target.max_replications)


def _cell(store: Store, scenario: ScenarioPlan, n: int, planned: int, outcomes: list[Outcomes]) -> Cell:
    rule = store.plan.exclude
    dropped: list[Integers] = [np.empty(0, np.int64)]
    for estimator, each in zip(scenario.estimators, outcomes, strict=True):
        if rule and len(each) and (not rule.estimators or estimator.label in rule.estimators):
            if rule.unless not in each.regions:
                raise InputError(f"{store.folder}: was computed without the region {rule.unless}. Use --overwrite.")
            dropped.append(each.replications[~each.regions[rule.unless]])
    return Cell(
        scenario, n, planned, outcomes, [~np.isin(each.replications, np.concatenate(dropped)) for each in outcomes]
    )
