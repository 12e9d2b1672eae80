"""A digest of a user's component: its code, and the user's other code and values that it refers to."""

import dis
import functools
import hashlib
import io
import pickle
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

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
        self.seen: set[int | str] = set()

    def is_users(self, module_name: str, file: str | None) -> bool:
        package = module_name.partition(".")[0]
        return package == self.package or (
            file is not None and package != "garchlab" and not file.startswith(_INSTALLED)
        )

    def parts(self, value: Any) -> Iterator[str]:
        if isinstance(value, ModuleType):
            yield from self.module(value.__name__)
        elif isinstance(value, FunctionType | type):
            yield from self.definition(value)
        elif isinstance(value, CodeType):
            yield f"{value.co_code.hex()} {value.co_names}"
            yield from self.parts(value.co_consts)
            for name in _imports(value):
                yield from self.module(name)
        elif isinstance(value, list | tuple | dict):
            for item in value.items() if isinstance(value, dict) else value:
                yield from self.parts(item)
        elif isinstance(value, functools.partial):
            yield from self.parts((value.func, value.args, value.keywords))
        elif inner := [getattr(value, key) for key in _WRAPPED if isinstance(getattr(value, key, None), FunctionType)]:
            yield from self.parts(inner[0])
        else:
            yield from self.parts(type(value))
            yield _content(value)

    def module(self, name: str) -> Iterator[str]:
        """Walk the whole of one of the user's modules, and through its imports their other modules."""
        yield name
        with suppress(ImportError, ValueError, SyntaxError, OSError):
            top = find_spec(name.partition(".")[0])
            spec = find_spec(name) if top and self.is_users(name, top.origin) and name not in self.seen else None
            if spec and spec.origin and spec.origin.endswith(".py"):
                self.seen.add(name)
                yield from self.parts(compile(Path(spec.origin).read_bytes(), name, "exec"))

    def definition(self, value: FunctionType | type) -> Iterator[str]:
        home = value.__module__ or ""
        if id(value) in self.seen or not self.is_users(home, getattr(sys.modules.get(home), "__file__", None)):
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


class _SteadyPickler(pickle.Pickler):
    """Leaves out what differs between processes: the order of sets, and the global state that SciPy's laws hold."""

    def persistent_id(self, value: Any) -> str | None:
        if isinstance(value, set | frozenset):
            return str(sorted(map(_content, value)))
        return "RandomState" if isinstance(value, np.random.RandomState) else None


def _content(value: Any) -> str:
    out = io.BytesIO()
    with suppress(Exception):  # An open file or a lock has no content to compare.
        _SteadyPickler(out, protocol=4).dump(value)
    return hashlib.sha256(out.getvalue()).hexdigest()


def _imports(code: CodeType) -> Iterator[str]:
    """Yield the modules that some code imports. A name imported from one may be a module too."""
    module = ""
    for instruction in dis.get_instructions(code):
        if instruction.opname == "IMPORT_NAME":
            yield (module := instruction.argval)
        elif instruction.opname == "IMPORT_FROM":
            yield f"{module}.{instruction.argval}"


def _names(code: CodeType) -> list[str]:
    inner = (name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names(constant))
    return [*code.co_names, *inner]
