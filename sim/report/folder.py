"""An output folder, in which only platoonhub's own files are ever replaced."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from platoonhub.scenarios import ScenarioError

MANIFEST = ".platoonhub.json"
_STAGING = ".platoonhub-staging-"
_REMEDY = "Choose another folder with --out"


class OutputFolder:
    """A manifest has the hash of each file that was written, so one that the user made or changed is recognised.

    The constructor refuses, before any work, a folder in which the files `names` could not be written safely.
    """

    def __init__(self, path: Path, command: str, names: Collection[str], inputs: Iterable[str | None] = ()) -> None:
        self.path, self.command = path, command
        try:
            path.mkdir(parents=True, exist_ok=True)
            Path(tempfile.mkdtemp(prefix=_STAGING, dir=path)).rmdir()
            self._check(names)
            read = {Path(file).resolve() for file in inputs if file}
        except OSError as error:
            reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise ScenarioError(f"the output folder {path} cannot be written: {reason}. {_REMEDY}.") from None
        for name in names:
            if (path / name).resolve() in read:
                raise ScenarioError(f"{path / name} is this run's input, and would be replaced. {_REMEDY}.")

    @contextmanager
    def writing(self) -> Iterator[Path]:
        """A place to write to. Only when all is written does it replace the earlier results."""
        for leftover in self.path.glob(f"{_STAGING}*"):
            shutil.rmtree(leftover, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=_STAGING, dir=self.path) as name:
            staging = Path(name)
            yield staging
            new = {file.name: [_hash(file)] for file in sorted(staging.iterdir())}
            old = self._check(new)
            # Stopped half-way, the folder has files of both runs, and the next run must know them all as its own.
            self._record(old | {file: old.get(file, []) + hashes for file, hashes in new.items()}, staging)
            for file in new:
                (staging / file).replace(self.path / file)
            for file in old.keys() - new.keys():
                if self._is_own(file, old):
                    (self.path / file).unlink()
            self._record(new, staging)

    def _check(self, names: Iterable[str]) -> dict[str, list[str]]:
        try:
            manifest = json.loads((self.path / MANIFEST).read_text("utf-8"))
            command, written = manifest["command"], dict(manifest["files"])
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            command, written = self.command, {}
        if command != self.command and any(self._is_own(name, written) for name in written):
            raise ScenarioError(f"{self.path} holds the results of `platoonhub {command}`. {_REMEDY}.")
        for name in names:
            file = self.path / name
            if (file.exists() or file.is_symlink()) and not self._is_own(name, written):
                how = (
                    "has been changed since platoonhub wrote it" if name in written else "was not written by platoonhub"
                )
                raise ScenarioError(f"{file} {how}, and would be replaced. {_REMEDY}, or move the file away.")
        return written

    def _is_own(self, name: str, written: dict[str, list[str]]) -> bool:
        file = self.path / name
        return file.name == name and file.is_file() and _hash(file) in written.get(name, [])

    def _record(self, files: dict[str, list[str]], staging: Path) -> None:
        (staging / MANIFEST).write_text(json.dumps({"format": 1, "command": self.command, "files": files}), "utf-8")
        (staging / MANIFEST).replace(self.path / MANIFEST)


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
