"""Fitting one series, and everything that follows from the estimate."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from garchlab.arrays import Array, Matrix
from garchlab.errors import EstimationError, InputError, ParameterError
from garchlab.estimators.base import Context, Estimator
from garchlab.estimators.fits import Status
from garchlab.experiment.config import limits
from garchlab.experiment.scenario import process_parts
from garchlab.experiment.statistics import Z_95
from garchlab.fitting.diagnostics import diagnose
from garchlab.models.base import Condition, Data, Model
from garchlab.sampling.streams import Streams
from garchlab.series.reader import Series

FEWEST_VALUES = 10


@dataclass(frozen=True)
class Bootstrap:
    """What the estimator does at the fitted parameter, by parameter name."""

    replications: int
    used: dict[str, int]
    bias: dict[str, float]
    corrected: dict[str, float]
    standard_errors: dict[str, float]
    intervals: dict[str, tuple[float, float]]

    @classmethod
    def of(cls, estimates: Mapping[str, float], replicates: Matrix) -> "Bootstrap":
        """Correct θ̂ to 2θ̂ − mean θ̂*, with the basic interval 2θ̂ − quantiles of θ̂*. NaN marks an unusable θ̂*."""
        result = cls(len(replicates), {}, {}, {}, {}, {})
        for (name, estimate), column in zip(estimates.items(), replicates.T, strict=True):
            result.used[name] = int(np.isfinite(column).sum())
            values = column[np.isfinite(column)] if result.used[name] > 1 else np.full(2, np.nan)
            result.bias[name] = float(values.mean()) - estimate
            result.corrected[name] = estimate - result.bias[name]
            result.standard_errors[name] = float(values.std(ddof=1))
            low, high = (2 * estimate - np.quantile(values, [0.975, 0.025])).tolist()
            result.intervals[name] = low, high
        return result


@dataclass(frozen=True)
class Fitted:
    """A model fitted to a series. NaN stands for a complex or absent value."""

    series: Series
    data: Data
    model: Model
    estimator: Estimator
    seed: int
    status: Status
    reason: str
    estimates: dict[str, float]
    formula_errors: dict[str, float]
    details: Mapping[str, float]
    bootstrap: Bootstrap | None = None

    @property
    def complete(self) -> bool:
        """Whether every parameter has a real estimate."""
        return all(map(math.isfinite, self.estimates.values()))

    def standard_errors(self) -> dict[str, float]:
        """Return the formula's standard errors, and the bootstrap's where there is no formula."""
        spare = self.bootstrap.standard_errors if self.bootstrap else self.formula_errors
        return {name: spare[name] if math.isnan(error) else error for name, error in self.formula_errors.items()}

    def intervals(self) -> dict[str, tuple[float, float]]:
        """Return 95% normal intervals, and the bootstrap's where there is no formula."""
        normal = {
            k: (self.estimates[k] - Z_95 * e, self.estimates[k] + Z_95 * e) for k, e in self.formula_errors.items()
        }
        spare = self.bootstrap.intervals if self.bootstrap else normal
        return {name: spare[name] if math.isnan(ends[0]) else ends for name, ends in normal.items()}

    @cached_property
    def conditions(self) -> list[Condition]:
        """The model's conditions at the estimate."""
        with np.errstate(all="ignore"):
            return self.model.conditions(self.estimates) if self.complete else []

    @cached_property
    def moments(self) -> tuple[Array, Array] | None:
        """The fitted conditional mean and standard deviation, if the model can filter them."""
        centre = self.details.get("mean", 0.0)  # An estimator may have fitted one that the model lacks.
        with np.errstate(all="ignore"):
            centred = replace(self.data, x=self.data.x - centre)
            found = self.model.conditional_moments(self.estimates, centred) if self.complete else None
        if found is None or not (np.isfinite(found).all() and (found[1] > 0).all()):
            return None
        return found[0] + centre, found[1]

    @cached_property
    def residuals(self) -> Array | None:
        """The standardised residuals."""
        return None if self.moments is None else (self.data.x - self.moments[0]) / self.moments[1]

    @cached_property
    def diagnostics(self) -> list[dict[str, float]]:
        """Checks on the residuals of each coordinate."""
        if self.residuals is None:
            return []
        with np.errstate(all="ignore"):
            return [diagnose(column) for column in self.residuals.reshape(len(self.residuals), -1).T]

    def experiment(self, replications: int) -> dict[str, Any]:
        """Return the config of an experiment at the fitted parameter."""
        refusal = "The fitted parameter cannot be simulated"
        if not self.complete:
            raise InputError(f"{refusal}: it is not real and complete.")
        parameters = self.model.unparse(self.estimates)
        try:
            self.model.parse(parameters)
        except ParameterError as error:
            raise InputError(f"{refusal}: {error.key} {error}") from None
        parts = {key: part.spec() for key, part in (process_parts(self.model) | {"estimator": self.estimator}).items()}
        parts = {key: spec if len(spec) > 1 else spec["name"] for key, spec in parts.items()}
        sizes = {"sample_sizes": [len(self.data.x)], "replications": replications, "seed": self.seed}
        return {"model": parts.pop("model"), "parameters": parameters, **parts, **sizes}


def fit_series(series: Series, data: Data, model: Model, estimator: Estimator, seed: int) -> Fitted:
    """Run an estimator on a series. One that admits no estimate is bad input."""
    n, least = len(data.x), max(FEWEST_VALUES, estimator.minimum_n(model))
    if n < least:
        raise InputError(f"{series.source}: too few rows: {n} values, where {estimator.name} needs at least {least}.")
    if estimator.memory(model, n) > limits.REPLICATION_BYTES:
        raise InputError(
            f"{series.source}: {estimator.name} would need more than {limits.REPLICATION_BYTES >> 30} GiB."
        )
    context = Context(model, n, Streams(seed, ("fit", "prepare")))
    try:
        with threadpool_limits(1), np.errstate(all="ignore"):
            context = replace(context, prepared=estimator.prepare(context), streams=Streams(seed, ("fit",)))
            fits, details = estimator.estimate_alone(data.copy(), context)
        status, reason = Status(fits.status[0]), fits.reasons[fits.reason_codes[0]]
        if status is Status.FAILED:
            raise EstimationError(reason)
    except EstimationError as error:
        raise InputError(f"{series.source}: {estimator.name} finds no {model.name} for this series: {error}.") from None
    estimates, errors = (
        dict(zip(model.names, rows[0].tolist(), strict=True)) for rows in (fits.estimates, fits.standard_errors)
    )
    return Fitted(series, data, model, estimator, seed, status, reason, estimates, errors, details)
