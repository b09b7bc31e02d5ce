"""The file of finished runs, which lets a comparison go on where it stopped."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from math import isfinite
from pathlib import Path

from platoonhub.scenarios import ScenarioError

from ...hub.records.metrics import BUNDLED_METRICS, METRICS
from ...safe_files import is_full_disk, locked, naming
from .job import Summary

_HEADER = json.dumps({"platoonhub": "finished runs", "format": 1}) + "\n"
_ALWAYS_DEFINED = ("trucks", "platoons", "negotiations", "defections", "realised_eur", "waiting_cost_eur", "net_eur")

RunKey = tuple[str, int]
"""A job's fingerprint and its seed. A run is reused only under its own key, so settings never mix."""


class Journal:
    """One line of JSON a run. Runs of other settings or versions stay in the file, unused. The path is optional."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.summaries: dict[RunKey, Summary] = {}
        if path and path.exists() and path.stat().st_size:
            self._load(path)
        self.tidy()

    def __contains__(self, key: RunKey) -> bool:
        """Return whether that run is here, and whole."""
        summary = self.summaries.get(key, {})
        return (
            all(
                name in summary and (name == "version" or _is_figure(summary[name]))
                for name in (*BUNDLED_METRICS, *METRICS.entries)
            )
            and None not in map(summary.get, _ALWAYS_DEFINED)
            and (summary["net_per_truck_eur"] is None) == (summary["trucks"] == 0)
        )

    def add(self, key: RunKey, summary: Summary) -> None:
        """Keep a finished run, and append it to the file at once."""
        self.summaries[key] = summary
        if self.path:
            with naming(self.path), self.path.open("a", encoding="utf-8", newline="") as file:
                file.write(self._line(key))

    def tidy(self) -> None:
        """Write the file again in a fixed order, which is the same however the runs were shared out or interrupted."""
        if self.path:
            fresh = self.path.with_name(f".{self.path.name}.platoonhub-new")
            try:
                with naming(self.path):
                    with fresh.open("w", encoding="utf-8", newline="") as file:
                        file.write(_HEADER)
                        file.writelines(map(self._line, sorted(self.summaries)))
                    fresh.replace(self.path)
            finally:
                fresh.unlink(missing_ok=True)

    def _line(self, key: RunKey) -> str:
        return json.dumps({"fingerprint": key[0], "seed": key[1], "summary": self.summaries[key]}) + "\n"

    def _load(self, path: Path) -> None:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            if file.readline(1000).strip() != _HEADER.strip():
                raise ScenarioError(f"{path} is not a file of finished runs that this version knows. Move it away.")
            for line in file:
                with suppress(ValueError, RecursionError):  # A kill can tear a line; its run is simply made again.
                    match json.loads(line):
                        case {"fingerprint": str(fingerprint), "seed": int(seed), "summary": dict(summary)}:
                            self.summaries[fingerprint, seed] = summary


@contextmanager
def open_journal(path: Path | None) -> Iterator[Journal]:
    """Open the journal, which no other comparison can open meanwhile."""
    with ExitStack() as stack:
        try:
            if path:
                path = path.resolve() if path.is_symlink() else path
                path.parent.mkdir(parents=True, exist_ok=True)
                stack.enter_context(locked(path.parent / f".{path.name}.lock", path))
            journal = Journal(path)
        except OSError as error:
            if is_full_disk(error):
                raise
            raise ScenarioError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None
        yield journal


def _is_figure(value: object) -> bool:
    return (
        value is None or (isinstance(value, int) and abs(value) < 2**63) or (type(value) is float and isfinite(value))
    )
