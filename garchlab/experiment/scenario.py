"""A scenario's live components, and the streams that they draw from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from garchlab.component import Component
from garchlab.errors import InputError
from garchlab.estimators.base import Context, Estimator
from garchlab.experiment.plan import Plan, ScenarioPlan, digest
from garchlab.models.base import Model, Paths

if TYPE_CHECKING:
    from garchlab.sampling.streams import Streams


@dataclass(frozen=True)
class Scenario:
    """What a `ScenarioPlan` describes, ready to run."""

    plan: ScenarioPlan
    seed: int
    model: Model
    estimators: tuple[Estimator, ...]

    def simulate(self, n: int, replications: Sequence[int]) -> Paths:
        """Return the very paths that a run uses."""
        paths = self.model.simulate(self.plan.truth, n, self._streams("data", n, replications))
        if paths.x.shape[:2] != (len(replications), n):
            wanted = f"a row for each stream, here {(len(replications), n)}"
            raise InputError(f"{self.model.name}: simulate must return {wanted}, not the shape {paths.x.shape}.")
        return paths

    def context(self, estimator: int, n: int, replications: Sequence[int] | None) -> Context:
        """Return an estimator's context for some replications, or with None for its shared preparation."""
        purpose = f"{'prepare' if replications is None else 'estimate'} {self._estimator_keys[estimator]}"
        truth = self.plan.truth if self.estimators[estimator].starts_from_truth() else None
        return Context(self.model, n, self._streams(purpose, n, replications or (0,)), truth=truth)

    def _streams(self, purpose: str, n: int, replications: Sequence[int]) -> Streams:
        from garchlab.sampling.streams import Streams

        return Streams(self.seed, (self._content, n, purpose), replications)

    @cached_property
    def _content(self) -> str:
        return self.plan.content()

    @cached_property
    def _estimator_keys(self) -> list[str]:
        return [digest(estimator.spec) for estimator in self.plan.estimators]


@dataclass(frozen=True)
class Experiment:
    """A plan with the live components of each of its scenarios."""

    plan: Plan
    scenarios: tuple[Scenario, ...]


def process_parts(model: Model) -> dict[str, Component]:
    """Return the components that make a model's data, by their config key."""
    parts = {"model": model, "driver": model.driver, "noise": model.noise if model.takes_noise else None}
    return {key: part for key, part in parts.items() if part is not None}
