"""`--plugin`."""

import runpy
import traceback
from pathlib import Path

from platoonhub.scenarios import ScenarioError


def load_plugin(path: Path) -> None:
    if not path.is_file():
        raise ScenarioError(f"--plugin {path}: there is no such file.")
    try:
        runpy.run_path(str(path.resolve()), run_name="platoonhub_plugin")
    except Exception as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path.resolve())
        ]
        raise ScenarioError(
            f"--plugin {path}{f', line {lines[-1]}' if lines else ''}: {type(error).__name__}: {error}"
        ) from None
