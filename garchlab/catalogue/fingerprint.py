"""A digest of a user's component: its code, and the user's other code and values that it refers to."""

import functools
import hashlib
import site
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import joblib

_INSTALLED = (sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages())
_WRAPPED = ("py_func", "__wrapped__", "fget", "func")
_BOOKKEEPING = ("__", "_abc_", "model_config", "model_fields", "model_computed_fields")


def fingerprint(component: type) -> str:
    """Return a digest that comments, layout and edits to unrelated components leave unchanged."""
    parts = _Walk(component.__module__.partition(".")[0]).parts(component)
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:12]


class _Walk:
    def __init__(self, package: str) -> None:
        self.package = package
        self.seen: set[int] = set()

    def is_users(self, module_name: str) -> bool:
        package = module_name.partition(".")[0]
        file = getattr(sys.modules.get(module_name), "__file__", None)
        outside = file is not None and package != "garchlab" and not file.startswith(_INSTALLED)
        return package == self.package or outside

    def parts(self, value: Any) -> Iterator[str]:
        if isinstance(value, ModuleType):
            file = getattr(value, "__file__", None) if self.is_users(value.__name__) else None
            yield hashlib.sha256(Path(file).read_bytes()).hexdigest() if file else value.__name__
        elif isinstance(value, FunctionType | type):
            yield from self.definition(value)
        elif isinstance(value, CodeType):
            yield f"{value.co_code.hex()} {value.co_names}"
            yield from self.parts(value.co_consts)
        elif isinstance(value, list | tuple | dict):
            for item in value.items() if isinstance(value, dict) else value:
                yield from self.parts(item)
        elif isinstance(value, functools.partial):
            yield from self.parts((value.func, value.args, value.keywords))
        elif inner := [getattr(value, key) for key in _WRAPPED if isinstance(getattr(value, key, None), FunctionType)]:
            yield from self.parts(inner[0])
        else:
            yield from self.parts(type(value))
            try:
                yield joblib.hash(value)
            except Exception:  # An open file or a lock has no content to compare.
                yield "unhashable"

    def definition(self, value: FunctionType | type) -> Iterator[str]:
        if id(value) in self.seen or not self.is_users(value.__module__ or ""):
            yield value.__qualname__
            return
        self.seen.add(id(value))
        if isinstance(value, type):
            members = {
                key: getattr(member, "__func__", member)
                for key, member in vars(value).items()
                if isinstance(member, FunctionType) or not key.startswith(_BOOKKEEPING)
            }
            defaults = {key: repr(field.default) for key, field in getattr(value, "model_fields", {}).items()}
            yield from self.parts((value.__bases__, members, defaults))
        else:
            used = [value.__globals__[name] for name in _names(value.__code__) if name in value.__globals__]
            closed = [cell.cell_contents for cell in value.__closure__ or ()]
            yield from self.parts((value.__code__, value.__defaults__, value.__kwdefaults__, closed, used))


def _names(code: CodeType) -> list[str]:
    inner = (name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names(constant))
    return [*code.co_names, *inner]
