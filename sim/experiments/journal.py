"""The file of finished runs, which lets a comparison go on where it stopped."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from platoonhub.scenarios import ScenarioError

_HEADER = json.dumps({"platoonhub": "finished runs", "format": 1}) + "\n"

RunKey = tuple[str, int]
"""A job's fingerprint and its seed. A run is reused only under its own key, so settings never mix."""


class Journal:
    """One line of JSON a run. Runs of other settings or versions stay in the file, unused. The path is optional."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.summaries: dict[RunKey, dict[str, Any]] = {}
        if path is None:
            return
        try:
            if path.exists() and path.stat().st_size:
                self._load(path)
            self.tidy()
        except OSError as error:
            raise ScenarioError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None

    def add(self, key: RunKey, summary: dict[str, Any]) -> None:
        self.summaries[key] = summary
        if self.path:
            with self.path.open("a", encoding="utf-8", newline="") as file:
                file.write(self._line(key))

    def tidy(self) -> None:
        """Write the file again in a fixed order, which is the same however the runs were shared out or interrupted."""
        if self.path:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            fresh = self.path.with_name(f".{self.path.name}.platoonhub-new")
            with fresh.open("w", encoding="utf-8", newline="") as file:
                file.write(_HEADER)
                file.writelines(map(self._line, sorted(self.summaries)))
            fresh.replace(self.path)

    def _line(self, key: RunKey) -> str:
        return json.dumps({"fingerprint": key[0], "seed": key[1], "summary": self.summaries[key]}) + "\n"

    def _load(self, path: Path) -> None:
        with path.open(encoding="utf-8", errors="replace") as file:
            if file.readline(1000) != _HEADER:
                raise ScenarioError(f"{path} is not a file of finished runs that this version knows. Move it away.")
            for line in file:
                with suppress(ValueError, KeyError, TypeError):  # A kill can tear a line; its run is simply made again.
                    entry = json.loads(line)
                    self.summaries[entry["fingerprint"], entry["seed"]] = entry["summary"]
