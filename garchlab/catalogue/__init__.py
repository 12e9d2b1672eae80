"""Every component by name. A built-in component's module is imported only when that name is asked for."""

from functools import cache
from importlib import import_module
from typing import Literal, cast

from garchlab.catalogue.built_in import BUILT_IN
from garchlab.component import Component
from garchlab.drivers.base import Driver
from garchlab.errors import InputError
from garchlab.estimators.base import Estimator
from garchlab.models.base import Model
from garchlab.sampling.noise import Noise

Kind = Literal["model", "driver", "noise", "estimator"]
BASES: dict[Kind, type[Component]] = {"model": Model, "driver": Driver, "noise": Noise, "estimator": Estimator}

_PLUGIN_MARK = "plugin-"
_registered: dict[tuple[Kind, str], type[Component]] = {}


def names(kind: Kind) -> list[str]:
    """Return the names of one kind of component."""
    return list(dict.fromkeys(entry[1] for entry in (*BUILT_IN, *_registered) if entry[0] == kind))


def classes(kind: Kind, name: str) -> list[type[Component]]:
    """Return the classes that go by a name. Estimators share a name when they serve different models."""
    own = [_registered[kind, name]] if (kind, name) in _registered else []
    return [_load(path) for *key, path in BUILT_IN if key == [kind, name]] + own


def register(component: type[Component]) -> None:
    """Add a user's component, in place of any earlier one of theirs with the same name."""
    kind = next((kind for kind, base in BASES.items() if issubclass(component, base)), None)
    name = vars(component).get("name")
    if kind is None or not isinstance(name, str) or not name.isidentifier() or name != name.lower():
        needs = "must subclass Model, Driver, Noise or Estimator, and have a lower-case name such as name = 'my_method'"
        raise InputError(f"{component.__name__}: a component {needs}.")
    if missing := sorted(component.__abstractmethods__):
        raise InputError(f"{component.__name__}: must define {', '.join(missing)}.")
    if any(entry[:2] == (kind, name) for entry in BUILT_IN):
        raise InputError(f"{component.__name__}: '{name}' is the name of a built-in {kind}. Choose another.")
    _registered[kind, name] = component


def version(component: type[Component]) -> str:
    """Return the version of a component's numerics. For a user's component, any edit to its code changes it."""
    if component not in _registered.values():
        return str(component.version)
    from garchlab.catalogue.fingerprint import fingerprint

    return _PLUGIN_MARK + fingerprint(component)


def is_plugin_version(text: str) -> bool:
    """Return whether `version` made this for a user's component."""
    return text.startswith(_PLUGIN_MARK)


@cache
def _load(path: str) -> type[Component]:
    module, _, attribute = path.partition(":")
    return cast(type[Component], getattr(import_module(f"garchlab.{module}"), attribute))
