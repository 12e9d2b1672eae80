"""The decorator that turns a function into an estimator."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, TypeVar

from pydantic import create_model

from garchlab import catalogue
from garchlab.errors import EstimationError, InputError
from garchlab.estimators.base import Context, Estimator
from garchlab.estimators.fits import Fit
from garchlab.models.base import Data, Model

F = TypeVar("F", bound=Callable[..., Mapping[str, float] | Fit])

_SUPPLIED = ("model", "rng")


class FunctionEstimator(Estimator):
    """A user's function."""

    function: ClassVar[Callable[..., Any]]
    wants: ClassVar[tuple[str, ...]]

    @classmethod
    def can_fit(cls, model: type[Model]) -> bool:
        return not cls.serves or model.name in cls.serves

    def check(self, model: Model) -> None:
        offered = (*_SUPPLIED, *model.covariates)
        for name in set(self.wants) - set(offered):
            raise InputError(
                f"its argument '{name}' needs a default, since {model.name} supplies only {', '.join(offered)}."
            )

    def estimate(self, data: Data, context: Context) -> Fit:
        supplied: dict[str, Any] = dict(data.covariates)
        supplied |= {"model": context.model, "rng": context.streams.generators()[0] if "rng" in self.wants else None}
        result = type(self).function(data.x, **{name: supplied[name] for name in self.wants}, **dict(self))
        if not isinstance(result, Fit | Mapping):
            raise EstimationError(f"the function must return a dict of estimates, not {type(result).__name__}")
        return result if isinstance(result, Fit) else Fit(result)


def estimator(*models: Any, name: str | None = None) -> Any:
    """Make an estimator of a function from a series to a dict of estimates, for the named models or for all.

    The function gets a copy of the series. Arguments with defaults become options in the config. Arguments without
    may be ``rng`` (a NumPy generator for this replication), ``model``, or a covariate such as ``liquidity``.
    Return a `Fit` to give standard errors or to report non-convergence.
    """
    if len(models) == 1 and callable(models[0]):
        return estimator(name=name)(models[0])

    def decorate(function: F) -> F:
        _, *listed = inspect.signature(function).parameters.values()
        arguments = [each for each in listed if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
        options: dict[str, Any] = {
            argument.name: (
                type(argument.default) if isinstance(argument.default, bool | str) else Any,
                argument.default,
            )
            for argument in arguments
            if argument.default is not argument.empty
        }
        for option in options.keys() & {"label", *dir(FunctionEstimator), *FunctionEstimator.__class_vars__}:
            raise InputError(f"{function.__name__}: '{option}' cannot be the name of an option. Rename the argument.")
        made = create_model(function.__name__, __base__=FunctionEstimator, __module__=function.__module__, **options)
        made.__doc__ = function.__doc__ or "A plug-in function."
        made.name, made.serves, made.function = name or function.__name__.lower(), models, function
        made.wants = tuple(argument.name for argument in arguments if argument.name not in options)
        made.needs = tuple(name for name in made.wants if name not in _SUPPLIED)
        catalogue.register(made)
        return function

    return decorate
