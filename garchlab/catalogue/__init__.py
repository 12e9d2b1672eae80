"""Every component by name. A component's module is imported only when that name is asked for."""

from functools import cache
from importlib import import_module
from typing import Literal, cast

from garchlab.catalogue import cogarch, ecf, larch, liquidity
from garchlab.component import Component

Kind = Literal["model", "driver", "noise", "estimator"]
KINDS: tuple[Kind, ...] = ("model", "driver", "noise", "estimator")

_NOISES = (
    ("noise", "normal", "sampling.noise:Normal"),
    ("noise", "student_t", "sampling.noise:StudentT"),
    ("noise", "laplace", "sampling.noise:Laplace"),
    ("noise", "uniform", "sampling.noise:Uniform"),
)
_BUILT_IN = (*liquidity.ENTRIES, *larch.ENTRIES, *cogarch.ENTRIES, *ecf.ENTRIES, *_NOISES)


def names(kind: Kind) -> list[str]:
    """Return the names of one kind of component."""
    return list(dict.fromkeys(name for entry_kind, name, _ in _BUILT_IN if entry_kind == kind))


def classes(kind: Kind, name: str) -> list[type[Component]]:
    """Return the classes that go by a name. Estimators share a name when they serve different models."""
    return [_load(path) for *key, path in _BUILT_IN if key == [kind, name]]


@cache
def _load(path: str) -> type[Component]:
    module, _, attribute = path.partition(":")
    return cast(type[Component], getattr(import_module(f"garchlab.{module}"), attribute))
