"""`--plugin`."""

import hashlib
import os
import random
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from platoonhub.scenarios import ScenarioError

from .terminal import warn


def load_plugins(paths: Sequence[Path], seed: int) -> None:
    """Seed the global generators as for a comparison's run, then run the plugins, which may seed them anew."""
    if paths:
        import numpy as np

        random.seed(seed)
        np.random.seed(divmod(seed, 2**32))
    for path in paths:
        load_plugin(path)


def load_plugin(path: Path) -> None:
    """Run the file as a module, so that its classes can be pickled, and let it import the files beside it."""
    if not path.is_file():
        raise ScenarioError(f"--plugin {path}: there is no such file.")
    file = path.resolve()
    module = ModuleType(f"platoonhub_plugin_{hashlib.sha256(os.fsencode(file)).hexdigest()[:8]}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))  # Last, so that no file of the user's hides a library.
    try:
        exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)]
        where = f"{path}, line {lines[-1]}" if lines else path
        raise ScenarioError(f"--plugin {where}: {type(error).__name__}: {error}") from None
    for name in _unregistered_models(module):
        warn(
            f"--plugin {path}: {name} is not used, since it is not registered. Put "
            '@register_model("my-hub") above it, and choose it with --set model=my-hub.'
        )


def _unregistered_models(module: ModuleType) -> list[str]:
    """Return the module's subclasses of `HubModel` that are neither registered nor the base of one that is."""
    if "platoonhub.sim.hub.model" not in sys.modules:  # Then there is no subclass, and Mesa need not be imported.
        return []
    from ..hub import HubModel
    from ..hub.registries import MODELS

    classes = {found for found in vars(module).values() if isinstance(found, type) and issubclass(found, HubModel)}
    used = {base for name in MODELS.entries for base in MODELS[name].__mro__}
    return sorted(found.__name__ for found in classes - used)
