"""Copying the user's objects together with their code, and a digest of them that is the same in every process.

cloudpickle does the work. It is made to send code away once, so what is added here makes each copy independent of the
original, complete without the user's files, and recognisable later. Each case has a test in test_own_code.py.
"""

import hashlib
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
from contextlib import ExitStack, suppress
from functools import WRAPPER_ASSIGNMENTS, cache, cached_property, lru_cache
from modulefinder import ModuleFinder
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

import cloudpickle
import numpy as np

# Loading a pickle where it was made gives back the original class, so runs would share its attributes. No public name
# turns that off, or tells the random ids behind it from the user's text. A test and a bound on the version guard it.
from cloudpickle.cloudpickle import _DYNAMIC_CLASS_TRACKER_BY_ID as CLASSES_BY_ID

_CACHED_FUNCTION = type(cache(abs))
_LOCK_MAKERS = {type(make()): make for make in (threading.Lock, threading.RLock)}
_RANDOM, _NUMPY_RANDOM = (draw.__self__ for draw in (random.random, np.random.random))  # type: ignore[attr-defined]
_GLOBAL_GENERATORS = {id(_RANDOM): "random", id(_NUMPY_RANDOM): "numpy.random"}
_OF_THE_IMPORT_SYSTEM = ("__builtins__", "__cached__", "__loader__", "__spec__", "__warningregistry__")
_INSTALLED = [
    Path(folder).resolve()
    for folder in (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())
]


def dumps(objects: object, homes: set[str]) -> tuple[bytes, str]:
    """Return the pickle and its digest. Modules that are not installed go along, and so do the modules `homes`."""
    while True:
        loaded = len(sys.modules)
        with ExitStack() as stack:
            own = {name for name in list(sys.modules) if name in homes or is_own_module(name)}
            for name in own - cloudpickle.list_registry_pickle_by_value():
                module = sys.modules[name]
                if getattr(module, "__name__", None) == name:
                    cloudpickle.register_pickle_by_value(module)
                    stack.callback(cloudpickle.unregister_pickle_by_value, module)
            copy, description = _Copier(own).pack(objects), _Describer(own).pack(objects)
        if len(sys.modules) == loaded:  # Otherwise a function's own import has brought more of the user's modules.
            return copy, hashlib.sha256(description).hexdigest()


def loads(data: bytes, seed: int) -> tuple[Any, dict[str, Any]]:
    """Return a copy that shares nothing with any other, and the modules that its functions import when called.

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
    """Return whether this imported module is the user's script, or a file of theirs that is not installed."""
    module = sys.modules.get(name)
    file = isinstance(module, ModuleType) and vars(module).get("__file__")
    return name == "__main__" or (isinstance(file, str) and _is_own_file(name, file))


@cache
def _is_own_file(module: str, file: str) -> bool:
    installed = "-packages" in file or any(map(Path(file).resolve().is_relative_to, _INSTALLED))
    return not (installed or file.endswith((".so", ".pyd")) or module.partition(".")[0] == "platoonhub")


class _Module:
    """A module's copy. Unlike a real module, it can have the globals of a copied function as its attributes."""

    __spec__ = None

    def __init__(self, member: FunctionType | None = None) -> None:
        if member:
            self.__dict__ = member.__globals__


def _make_cached(function: FunctionType, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _make_cached_property(function: FunctionType, name: str) -> Any:
    made = cached_property(function)
    made.attrname = name
    return made


def _twin_of(function: FunctionType) -> FunctionType:
    """Return an equal function that no module holds, which cloudpickle must therefore copy rather than name."""
    twin = FunctionType(function.__code__, function.__globals__, None, function.__defaults__, function.__closure__)
    for name in (*WRAPPER_ASSIGNMENTS, "__kwdefaults__", "__dict__"):
        setattr(twin, name, getattr(function, name))
    return twin


class _Copier(cloudpickle.Pickler):  # type: ignore[misc]
    """Pickles the modules `own` by value."""

    def __init__(self, own: set[str]) -> None:
        self.file, self.own = io.BytesIO(), own
        self.imported: set[str] = set()
        super().__init__(self.file)

    def pack(self, objects: object) -> bytes:
        """Pickle the objects, then the modules that their functions import, then those that these import, and so on."""
        self.dump(objects)
        sent: set[str] = set()
        while True:
            more = {name: sys.modules[name] for name in sorted(self.imported & self.own - sent)}
            self.dump(more)
            if not more:
                return self.file.getvalue()
            sent.update(more)

    def persistent_id(self, obj: object) -> object:
        """Drop a class's id, and the global generators. An exception's class keeps its id, so that it can be caught."""
        known = CLASSES_BY_ID.get(obj) if type(obj) is str else None
        if known is None or (isinstance(known, type) and issubclass(known, BaseException)):
            return _GLOBAL_GENERATORS.get(id(obj))
        return "class id"

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, FunctionType) and obj.__globals__.get("__name__") in self.own:
            self.imported.update(_import_own_modules(obj.__code__, obj.__globals__.get("__package__")))
            return super().reducer_override(_twin_of(obj))  # Under `wraps` it may have a bundled function's name.
        if isinstance(obj, ModuleType) and obj.__name__ in self.own:
            names = {name: value for name, value in vars(obj).items() if name not in _OF_THE_IMPORT_SYSTEM}
            return _Module, (FunctionType(compile("", "", "exec"), vars(obj)),), names
        if obj is random:
            return _Module, (), {name: getattr(random, name) for name in random.__all__}
        if isinstance(obj, CodeType):  # cloudpickle drops the file's name, which a traceback needs.
            return marshal.loads, (marshal.dumps(obj),)
        if type(obj) is _CACHED_FUNCTION and (obj.__module__ in self.own or obj.__module__ not in sys.modules):
            return _make_cached, (obj.__wrapped__, obj.cache_parameters())
        if type(obj) is cached_property:
            return _make_cached_property, (obj.func, obj.attrname)
        if type(obj) in (WeakKeyDictionary, WeakValueDictionary):  # As in a function under `singledispatch`.
            return type(obj), (dict(obj),)
        if type(obj) in _LOCK_MAKERS:
            return _LOCK_MAKERS[type(obj)], ()
        return super().reducer_override(obj)


class _Describer(_Copier):
    """Leaves out what differs between processes or with comments: ids, the order of sets, file names, line numbers."""

    def persistent_id(self, obj: object) -> object:
        if type(obj) is str:
            text = re.sub(r"(?<=:)[0-9]{7,}", _drop_class_address, obj)
            return b"" if obj in CLASSES_BY_ID else text.encode(errors="surrogatepass")
        if isinstance(obj, set | frozenset):
            return [type(obj).__name__, *sorted(obj, key=repr)]
        if isinstance(obj, CodeType):
            arguments = obj.co_argcount, obj.co_kwonlyargcount, obj.co_flags
            return [obj.co_code, obj.co_exceptiontable, obj.co_consts, obj.co_names, obj.co_varnames, *arguments]
        return _GLOBAL_GENERATORS.get(id(obj))


def _drop_class_address(number: re.Match[str]) -> str:
    """Return the number, or nothing if it is a class's address, which pydantic writes into a model's schema."""
    return "" if int(number[0]) in map(id, CLASSES_BY_ID.values()) else number[0]


class _Unpickler(pickle.Unpickler):
    stand_ins: dict[str, object]

    def persistent_load(self, pid: str) -> object:
        return self.stand_ins[pid]


def _import_own_modules(code: CodeType, package: str | None) -> Iterator[str]:
    """Import now the user's modules that the code would import as it runs, and yield them and their packages."""
    statements: Iterator[tuple[str, Any]] = ModuleFinder().scan_opcodes(code)
    for kind, statement in statements:
        if kind == "store":
            continue
        members, name = statement[-2:]
        level = statement[0] if kind == "relative_import" else 0
        with suppress(ImportError, ValueError):  # The function meets this itself, if it ever comes to that line.
            parts = importlib.util.resolve_name("." * level + name, package).split(".")
            spec = importlib.util.find_spec(parts[0])
            if spec and spec.origin and _is_own_file(parts[0], spec.origin):
                __import__(".".join(parts), fromlist=members or ())
                yield from (".".join(parts[: depth + 1]) for depth in range(len(parts)))
                yield from (".".join([*parts, member]) for member in members or ())
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _import_own_modules(inner, package)
