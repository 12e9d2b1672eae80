"""What an estimator returns, for one series or for a batch."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from garchlab.arrays import Mask, Matrix, Vector
from garchlab.errors import EstimationError, suggestion

NOT_FINITE = "the estimate is not finite"


class Status(IntEnum):
    """How a replication ended. The numbers are stored in result folders."""

    OK = 0
    COMPLEX = 1
    NOT_CONVERGED = 2
    FAILED = 3


@dataclass(frozen=True)
class Fit:
    """The estimate from one series, in the order of the model's names or by name.

    A mapping may leave out the parameters that the method does not estimate.
    """

    estimates: Vector | Mapping[str, float]
    standard_errors: Vector | Mapping[str, float] | None = None
    converged: bool = True
    boundary: bool = False
    """A converged estimate on the edge of the search region. It enters the statistics and is counted."""
    reason: str = ""
    """Why it did not converge, or which bound it hit. Reasons are grouped, so keep the sample's numbers out."""
    details: Mapping[str, float] = field(default_factory=dict)
    """Figures for ``fit`` and ``replay`` to print, such as ``log_likelihood`` or ``objective``. Not stored."""


@dataclass
class Fits:
    """The outcomes of a batch, a row for each replication. NaN stands for a complex or absent value."""

    estimates: Matrix
    standard_errors: Matrix
    status: NDArray[np.uint8]
    boundary: Mask
    reason_codes: NDArray[np.int32]
    reasons: list[str]
    """The texts that ``reason_codes`` index. The first is empty."""

    def __len__(self) -> int:
        return self.status.size

    @classmethod
    def of(cls, estimates: Matrix, standard_errors: Matrix | None = None) -> Fits:
        """Wrap a batch of estimates. Rows that are not finite count as failed until `mark` says otherwise."""
        rows = len(estimates)
        errors = np.full(estimates.shape, np.nan) if standard_errors is None else standard_errors
        fits = cls(estimates, errors, np.zeros(rows, np.uint8), np.zeros(rows, bool), np.zeros(rows, np.int32), [""])
        fits.mark(np.asarray(~np.isfinite(estimates).all(axis=1)), Status.FAILED, NOT_FINITE)
        return fits

    @classmethod
    def failed(cls, rows: int, width: int, reason: str) -> Fits:
        """Return a batch in which every replication failed for the same reason."""
        fits = cls.of(np.full((rows, width), np.nan))
        fits.mark(slice(None), Status.FAILED, reason)
        return fits

    def mark(self, rows: int | slice | Mask, status: Status, reason: str) -> None:
        """Set the status and reason of some rows."""
        if reason not in self.reasons:
            self.reasons.append(reason)
        self.status[rows] = status
        self.reason_codes[rows] = self.reasons.index(reason)

    def record(self, row: int, fit: Fit, names: Sequence[str]) -> None:
        """Store one series' fit in a row."""
        values = _in_order(fit.estimates, names)
        given = list(fit.estimates.values()) if isinstance(fit.estimates, Mapping) else values
        if fit.standard_errors is not None:
            self.standard_errors[row] = _in_order(fit.standard_errors, names).real
        self.estimates[row] = np.where(values.imag == 0, values.real, np.nan)
        if not np.isfinite(given).all():
            self.mark(row, Status.FAILED, fit.reason or NOT_FINITE)
        elif not fit.converged:
            self.mark(row, Status.NOT_CONVERGED, fit.reason or "the optimiser did not converge")
        elif values.imag.any():
            self.mark(row, Status.COMPLEX, fit.reason or "an estimate is complex")
        else:
            self.boundary[row] = fit.boundary
            self.mark(row, Status.OK, fit.reason or ("the estimate is on the boundary" if fit.boundary else ""))

    def assign(self, rows: int | slice | Mask | NDArray[np.intp], other: Fits) -> None:
        """Copy another batch into some rows."""
        index = {reason: code for code, reason in enumerate(self.reasons)}
        codes = np.array([index.setdefault(reason, len(index)) for reason in other.reasons], np.int32)
        self.reasons = list(index)
        self.estimates[rows], self.standard_errors[rows] = other.estimates, other.standard_errors
        self.status[rows], self.boundary[rows] = other.status, other.boundary
        self.reason_codes[rows] = codes[other.reason_codes]

    def select(self, rows: slice | Mask | NDArray[np.intp]) -> Fits:
        """Return some rows."""
        arrays = (self.estimates[rows], self.standard_errors[rows], self.status[rows], self.boundary[rows])
        return Fits(*arrays, self.reason_codes[rows], list(self.reasons))

    def usable(self, column: int | slice = slice(None)) -> Mask:
        """Return which values enter the statistics: the real ones of replications that ended ok or complex."""
        return np.asarray(((self.status <= Status.COMPLEX) & np.isfinite(self.estimates[:, column]).T).T)


def failure_reason(error: Exception) -> str:
    """Return the reason to keep for a replication that raised, or raise again if the fault is not the sample's."""
    cause: BaseException | None = error
    while cause is not None:  # Ctrl-C inside a kernel surfaces as the cause of a SystemError.
        if isinstance(cause, MemoryError | KeyboardInterrupt):
            raise cause
        cause = cause.__cause__ or cause.__context__
    return str(error) if isinstance(error, EstimationError) else f"{type(error).__name__}: {error}"[:200]


def _in_order(values: Vector | Mapping[str, float], names: Sequence[str]) -> NDArray[np.complex128]:
    if isinstance(values, Mapping):
        for key in values.keys() - set(names):
            raise EstimationError(f"the estimator returned '{key}', which is no parameter. {suggestion(key, names)}")
        if not values:
            raise EstimationError("the estimator returned no estimates")
        return np.array([values.get(name, np.nan) for name in names], complex)
    if np.shape(values) != (len(names),):
        raise EstimationError(f"the estimator must return one value for each of {', '.join(names)}")
    return np.asarray(values, complex)
