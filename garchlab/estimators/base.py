"""The interface of an estimator, and of what it is told besides the data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

from garchlab.arrays import Array
from garchlab.component import Component
from garchlab.estimators.fits import Fit, Fits, Status, failure_reason
from garchlab.models.base import Data, Model
from garchlab.models.parameters import Theta

if TYPE_CHECKING:
    from garchlab.sampling.streams import Streams

Arrays = Mapping[str, Array]


def _unstored(compute: Callable[[], Arrays]) -> Arrays:
    return compute()


@dataclass(frozen=True)
class Context:
    """What an estimator knows besides the data."""

    model: Model
    n: int
    streams: Streams
    """The estimator's own: one for each series being fitted, and a single shared one in `Estimator.prepare`."""
    prepared: Any = None
    """What `Estimator.prepare` returned."""
    truth: Theta | None = None
    """None unless the config says ``start: truth``."""
    stored: Callable[[Callable[[], Arrays]], Arrays] = _unstored
    """In `Estimator.prepare`, ``stored(compute)`` keeps one costly set of arrays in the result folder."""

    def row(self, index: int) -> Context:
        """Return the context of one series of a batch."""
        return replace(self, streams=self.streams.row(index))


class Estimator(Component):
    """A method of estimation. Override `estimate`, or `estimate_batch` where a batch is faster.

    An estimator that declares a ``start`` option is given the true parameter when that is "truth", and its label
    in every table then says so.
    """

    serves: ClassVar[tuple[str, ...]] = ()
    """The names of the models that it can fit."""
    needs: ClassVar[tuple[str, ...]] = ()
    """The covariates that it cannot do without."""

    @classmethod
    def can_fit(cls, model: type[Model]) -> bool:
        """Override this in a generic estimator that serves every model with some ability."""
        return model.name in cls.serves

    def check(self, model: Model) -> None:
        """Raise `InputError`, saying why, if these options cannot work with this model, driver or noise."""

    def minimum_n(self, model: Model) -> int:
        """Return the shortest series that the method can use."""
        return len(model.names) + 2

    def memory(self, model: Model, n: int) -> int:
        """Return roughly how many bytes one fit takes at its peak."""
        return 64 * n

    def prepare(self, context: Context) -> Any:
        """Do the work that all replications of a scenario and n share. It runs once in each worker."""
        return None

    def estimate(self, data: Data, context: Context) -> Fit:
        """Fit one series. Raise `EstimationError` for a sample that admits no estimate."""
        raise NotImplementedError(f"{type(self).__name__} must define estimate or estimate_batch")

    def estimate_batch(self, data: Data, context: Context) -> Fits:
        """Fit each series of a batch. A row's result must not depend on the other rows, to the last bit."""
        names = context.model.names
        fits = Fits.failed(len(data.x), len(names), "")
        for row in range(len(fits)):
            try:
                fits.record(row, self.estimate(data[row], context.row(row)), names)
            except Exception as error:
                fits.mark(row, Status.FAILED, failure_reason(error))
        return fits

    def estimate_alone(self, data: Data, context: Context) -> tuple[Fits, Mapping[str, float]]:
        """Fit one series as a run would, but let errors through. Return its outcome and the fit's details."""
        if type(self).estimate is Estimator.estimate:
            return self.estimate_batch(data[None], context), {}
        fit, fits = self.estimate(data, context), Fits.failed(1, len(context.model.names), "")
        fits.record(0, fit, context.model.names)
        return fits, fit.details

    def starts_from_truth(self) -> bool:
        """Return whether the config lets this estimator see the true parameter."""
        return getattr(self, "start", None) == "truth"
