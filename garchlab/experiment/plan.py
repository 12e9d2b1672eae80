"""A resolved config as plain data. A result folder keeps one, so that tables need none of the components."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, model_validator

from garchlab.experiment.config import limits
from garchlab.models.base import Condition

Spec = dict[str, Any]

TRUTH_MARK = " (start: truth)"
"""Ends the label of an estimator that is given the true parameter."""


def digest(*content: object) -> str:
    """Return a short name for some JSON content, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


class Record(BaseModel):
    """Immutable data that survives a round trip through JSON."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, ser_json_inf_nan="strings")


class Precision(Record):
    """Replicate each cell until its RMSEs are this precise."""

    relative_mcse: float = Field(gt=0, lt=1, description="The largest MCSE of an RMSE, as a fraction of it")
    max_replications: int = Field(ge=2, le=limits.REPLICATIONS, description="Stop here even if it is not reached")
    min_replications: int = Field(
        default=200, ge=2, le=limits.REPLICATIONS, description="The first count that is tested"
    )

    @model_validator(mode="after")
    def _ordered(self) -> "Precision":
        if "min_replications" in self.model_fields_set and self.min_replications > self.max_replications:
            raise ValueError("min_replications must not exceed max_replications.")
        return self

    def first(self) -> int:
        """Return the count at which a cell is first tested."""
        return min(self.min_replications, self.max_replications)


class Exclusion(Record):
    """Drop a replication from every estimator's statistics unless the listed estimators all land in a region."""

    unless: str = Field(description="A region of the model, as shown by 'garchlab list MODEL'")
    estimators: tuple[str, ...] = Field(
        default=(), description="The labels of the estimators that decide; all by default"
    )


class TableOptions(Record):
    """The table that a config prints by default."""

    statistics: tuple[str, ...] = Field(default=(), description="The columns for each parameter")
    digits: int | None = Field(
        default=None, ge=0, le=12, description="Decimals; by default, as many as the MCSE supports"
    )
    mcse: bool = Field(default=True, description="Print each number's Monte Carlo standard error")
    relative_to: str | None = Field(default=None, description="The estimator that relative_rmse compares with")


class EstimatorPlan(Record):
    """One estimator of a scenario."""

    label: str
    spec: Spec
    version: str


class ScenarioPlan(Record):
    """One data-generating process, with the work to do on it."""

    label: str
    process: Spec
    """The model, parameters, driver and noise as config entries, without the options that are at their defaults."""
    versions: dict[str, str]
    truth: dict[str, float]
    conditions: tuple[Condition, ...]
    estimators: tuple[EstimatorPlan, ...]
    sample_sizes: tuple[int, ...]
    replications: int | Precision

    def content(self) -> str:
        """Return the digest that seeds the scenario's data. Labels, estimators and versions do not enter it."""
        return digest({**self.process, "parameters": self.truth})


class Plan(Record):
    """An experiment."""

    name: str
    title: str
    seed: int
    scenarios: tuple[ScenarioPlan, ...]
    table: TableOptions
    exclude: Exclusion | None
    reproduces: tuple[str, ...]
    config: Spec
    """The config as it was written, with the command line's settings applied."""

    def cells(self) -> Iterator[tuple[ScenarioPlan, int]]:
        """Yield each scenario with each of its sample sizes."""
        return ((scenario, n) for scenario in self.scenarios for n in scenario.sample_sizes)
