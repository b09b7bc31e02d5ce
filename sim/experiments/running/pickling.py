"""Copying the user's objects together with their code, and a digest of them that is the same in every process."""

import dis
import hashlib
import importlib
import importlib.util
import io
import marshal
import pickle
import random
import re
import site
import sys
import sysconfig
import threading
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cache, cached_property, lru_cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

import cloudpickle
import numpy as np
from cloudpickle.cloudpickle import _DYNAMIC_CLASS_TRACKER_BY_ID as TRACKED_CLASSES

_ADDRESS = re.compile(r"(?<=:)[0-9]{7,}")
_CACHED = type(cache(abs))
_LOCKS = {type(make()): make for make in (threading.Lock, threading.RLock)}
_RANDOM, _NUMPY_RANDOM = (draw.__self__ for draw in (random.random, np.random.random))  # type: ignore[attr-defined]
_GENERATORS = {id(_RANDOM): "random", id(_NUMPY_RANDOM): "numpy.random"}
_OF_THE_IMPORT_SYSTEM = ("__builtins__", "__cached__", "__loader__", "__spec__", "__warningregistry__")
_INSTALLED = [
    Path(folder).resolve()
    for folder in (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())
]


def dumps(objects: object, homes: set[str]) -> tuple[bytes, str]:
    """The pickle and its digest. Modules that are not installed go along, and so do the modules `homes`."""
    while True:
        loaded = len(sys.modules)
        with ExitStack() as stack:
            own = {name for name in list(sys.modules) if name in homes or is_own_module(name)}
            for name in own - cloudpickle.list_registry_pickle_by_value():
                if getattr(module := sys.modules[name], "__name__", None) == name:
                    cloudpickle.register_pickle_by_value(module)
                    stack.callback(cloudpickle.unregister_pickle_by_value, module)
            copy, description = _Copier(own).pack(objects), _Describer(own).pack(objects)
        if len(sys.modules) == loaded:  # Otherwise a function's own import has brought more of the user's modules.
            return copy, hashlib.sha256(description).hexdigest()


def loads(data: bytes, seed: int) -> tuple[Any, dict[str, Any]]:
    """A copy that shares nothing with any other, and the modules that its functions import when they are called.

    It has a module `random` of its own, with this seed, since a Dask worker's threads draw from the real one.
    """
    unpickler = _Unpickler(io.BytesIO(data))
    unpickler.stand_ins = {"class id": None, "random": random.Random(seed), "numpy.random": _NUMPY_RANDOM}
    objects = unpickler.load()
    modules: dict[str, Any] = {}
    while more := unpickler.load():
        modules |= more
    return objects, modules


def is_own_module(name: str) -> bool:
    module = sys.modules.get(name)
    file = isinstance(module, ModuleType) and vars(module).get("__file__")
    return name == "__main__" or (isinstance(file, str) and name.split(".")[0] != "platoonhub" and _is_own_file(file))


@cache
def _is_own_file(file: str) -> bool:
    installed = "-packages" in file or any(map(Path(file).resolve().is_relative_to, _INSTALLED))
    return not installed and not file.endswith((".so", ".pyd"))


class _Module:
    """A module's copy. Unlike a real module, it can have its functions' globals as its attributes."""

    __spec__ = None

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.__dict__ = namespace


def _cached(function: FunctionType, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _cached_property(function: FunctionType, name: str) -> Any:
    made = cached_property(function)
    made.attrname = name
    return made


class _Copier(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, own: set[str]) -> None:
        self.file, self.own = io.BytesIO(), own
        self.imported: set[str] = set()
        super().__init__(self.file)

    def pack(self, objects: object) -> bytes:
        self.dump(objects)
        sent: dict[str, ModuleType] = {}
        while more := {
            name: sys.modules[name]
            for name in sorted(self.own - sent.keys())
            if any(f"{wanted}.".startswith(f"{name}.") for wanted in self.imported)
        }:
            self.dump(more)
            sent |= more
        self.dump({})
        return self.file.getvalue()

    def persistent_id(self, obj: object) -> object:
        """Drop the id by which cloudpickle would hand back the class that it knows, with all its state.

        An exception's class keeps it, so that the caller can catch what a run raises.
        """
        tracked = TRACKED_CLASSES.get(obj) if type(obj) is str else None
        if tracked is None or (isinstance(tracked, type) and issubclass(tracked, BaseException)):
            return _GENERATORS.get(id(obj))
        return "class id"

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, ModuleType) and obj.__name__ in self.own:
            names = {name: value for name, value in vars(obj).items() if name not in _OF_THE_IMPORT_SYSTEM}
            return _Module, (self.globals_ref.setdefault(id(vars(obj)), {}),), names
        if obj is random:
            return _Module, ({name: getattr(random, name) for name in random.__all__},)
        if isinstance(obj, CodeType):  # cloudpickle drops the file's name, which a traceback needs.
            return marshal.loads, (marshal.dumps(obj),)
        if type(obj) is _CACHED and (obj.__module__ in self.own or obj.__module__ not in sys.modules):
            return _cached, (obj.__wrapped__, obj.cache_parameters())
        if type(obj) is cached_property:
            return _cached_property, (obj.func, obj.attrname)
        if type(obj) in (WeakKeyDictionary, WeakValueDictionary):  # As in a function under `singledispatch`.
            return type(obj), (dict(obj),)
        if type(obj) in _LOCKS:
            return _LOCKS[type(obj)], ()
        if isinstance(obj, FunctionType) and obj.__globals__.get("__name__") in self.own:
            self.imported.update(_own_imports(obj.__code__, obj.__globals__.get("__package__")))
            return self._dynamic_function_reduce(obj)  # Also under `wraps`, which gives it a bundled function's name.
        return super().reducer_override(obj)


class _Describer(_Copier):
    """Leaves out what differs between processes: the order of sets, which strings are one object, and file names.

    It also leaves out a class's address, which pydantic writes into the names in a model's schema.
    """

    def persistent_id(self, obj: object) -> object:
        if type(obj) is str:
            text = _ADDRESS.sub(_unless_of_a_class, obj)
            return b"" if obj in TRACKED_CLASSES else text.encode(errors="surrogatepass")
        if isinstance(obj, set | frozenset):
            return [type(obj).__name__, *sorted(obj, key=repr)]
        if isinstance(obj, CodeType):
            arguments = obj.co_argcount, obj.co_kwonlyargcount, obj.co_flags
            return [obj.co_code, obj.co_exceptiontable, obj.co_consts, obj.co_names, obj.co_varnames, *arguments]
        return _GENERATORS.get(id(obj))


def _unless_of_a_class(number: re.Match[str]) -> str:
    return "" if any(str(id(tracked)) == number[0] for tracked in TRACKED_CLASSES.values()) else number[0]


class _Unpickler(pickle.Unpickler):
    stand_ins: dict[str, object]

    def persistent_load(self, pid: str) -> object:
        return self.stand_ins[pid]


def _own_imports(code: CodeType, package: str | None) -> Iterator[str]:
    """Import now those of the user's modules that a function would import when called, and name them."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME":
            try:
                name = importlib.util.resolve_name("." * level.argval + step.argval, package)
                spec = importlib.util.find_spec(top := name.partition(".")[0])
                if top != "platoonhub" and spec and _is_own_file(spec.origin or "-packages"):
                    __import__(name, fromlist=members.argval or ())
                    yield from (name, *(f"{name}.{member}" for member in members.argval or ()))
            except (ImportError, ValueError):
                continue  # The function meets this itself, if it ever comes to that line.
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _own_imports(inner, package)
