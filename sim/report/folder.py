"""An output folder, in which only platoonhub's own files are ever replaced, and those all or none."""

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Self

from platoonhub.scenarios import ScenarioError

from ..safe_files import is_full_disk, locked, naming

MANIFEST = ".platoonhub.json"
_LOCK = ".platoonhub.lock"
_STAGING = ".platoonhub-staging-"
_REMEDY = "Choose another folder with --out"

Hashes = dict[str, list[str]]


class OutputFolder:
    """A manifest has the hash of each file that was written, so one that the user made or changed is recognised.

    Entering it locks it against other commands, and refuses, before any work, a folder in which the files `names` could
    not be written safely.
    """

    def __init__(self, path: Path, command: str, names: Collection[str], inputs: Iterable[str | None] = ()) -> None:
        self.path, self.command = path, command
        self._names, self._inputs = names, [file for file in inputs if file]
        self._held: ExitStack | None = None

    def __enter__(self) -> Self:
        with ExitStack() as held:
            try:
                self.path.mkdir(parents=True, exist_ok=True)
                held.enter_context(locked(self.path / _LOCK, self.path))
                self._clear()
                self._new_staging().rmdir()
                self._check(self._names)
            except OSError as error:
                if is_full_disk(error):
                    raise OSError(error.errno, error.strerror, os.fspath(self.path)) from None
                reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
                raise ScenarioError(f"the output folder {self.path} cannot be written: {reason}. {_REMEDY}.") from None
            self._held = held.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        held, self._held = self._held, None
        if held:
            held.close()

    @contextmanager
    def writing(self, details: object = None) -> Iterator[Path]:
        """A place to write to. Only when all is written does it replace the earlier results.

        The manifest keeps any `details` of them, as JSON.
        """
        with ExitStack() as stack:
            if not self._held:
                stack.enter_context(self)
            stack.callback(self._clear)
            try:
                staging = self._new_staging()
                yield staging
                self._replace_all(staging, details)
            except OSError as error:
                raise self._explained(error) from None

    def _replace_all(self, staging: Path, details: object) -> None:
        new = {file.name: [_hash(file)] for file in sorted(staging.iterdir())}
        old = self._check(new)
        stale = [name for name in old if name not in new and self._is_own(name, old) and not self._is_input(name)]
        kept = self._new_staging()
        for name in (MANIFEST, *new, *stale):
            _keep(self.path / name, kept / name)
        try:
            # Killed half-way, the folder has files of both runs, and the next run must know them all as its own.
            self._record(old | {name: old.get(name, []) + hashes for name, hashes in new.items()}, staging)
            for name in new:
                with naming(self.path / name):
                    (staging / name).replace(self.path / name)
            for name in stale:
                (self.path / name).unlink()
            self._record(new, staging, details)
        except BaseException:
            replaced = [name for name in new if not (staging / name).exists()]
            removed = [name for name in stale if not (self.path / name).exists()]
            for name in (*replaced, *removed, MANIFEST):
                if (kept / name).exists():
                    (kept / name).replace(self.path / name)
                else:
                    (self.path / name).unlink(missing_ok=True)
            raise

    def _explained(self, error: OSError) -> OSError:
        """The failure under the name that the user knows, not the one in the staging folder."""
        file = Path(error.filename or self.path)
        if file.parent.name.startswith(_STAGING):
            file = self.path / file.name
        elif file.name.startswith(_STAGING):
            file = self.path
        reason = error.strerror or str(error)
        if isinstance(error, PermissionError) and file != self.path:
            reason += f". If a program such as Excel has it open, close {file.name} and run again"
        return OSError(error.errno, f"{reason}. Nothing in the folder was replaced", os.fspath(file))

    def _new_staging(self) -> Path:
        """Not by `tempfile`, whose folders on Windows are for their owner only, as are the files moved out of them."""
        folder = self.path / f"{_STAGING}{uuid.uuid4().hex[:8]}"
        folder.mkdir()
        return folder

    def _clear(self) -> None:
        for leftover in self.path.glob(f"{_STAGING}*"):
            shutil.rmtree(leftover, ignore_errors=True)

    def _check(self, names: Iterable[str]) -> Hashes:
        try:
            manifest = json.loads((self.path / MANIFEST).read_text("utf-8"))
            command, written = manifest["command"], {name: list(manifest["files"][name]) for name in manifest["files"]}
        except (FileNotFoundError, ValueError, LookupError, TypeError):
            command, written = self.command, {}
        if command != self.command and any(self._is_own(name, written) for name in written):
            raise ScenarioError(f"{self.path} holds the results of `platoonhub {command}`. {_REMEDY}.")
        for name in names:
            file = self.path / name
            if self._is_input(name):
                raise ScenarioError(f"{file} is this run's input, and would be replaced. {_REMEDY}.")
            if (file.exists() or file.is_symlink()) and not self._is_own(name, written):
                how = (
                    "has been changed since platoonhub wrote it" if name in written else "was not written by platoonhub"
                )
                raise ScenarioError(f"{file} {how}, and would be replaced. {_REMEDY}, or move the file away.")
        return written

    def _is_input(self, name: str) -> bool:
        return os.path.realpath(self.path / name) in map(os.path.realpath, self._inputs)

    def _is_own(self, name: str, written: Hashes) -> bool:
        file = self.path / name
        return file.name == name and file.is_file() and _hash(file) in written.get(name, [])

    def _record(self, files: Hashes, staging: Path, details: object = None) -> None:
        manifest = {"format": 1, "command": self.command, "files": files, "details": details}
        with naming(self.path / MANIFEST):
            (staging / MANIFEST).write_text(json.dumps(manifest), "utf-8")
            (staging / MANIFEST).replace(self.path / MANIFEST)


def _keep(file: Path, spare: Path) -> None:
    """A second name for a file, from which it can be put back. Where there are no hard links, a copy."""
    if file.exists():
        try:
            spare.hardlink_to(file)
        except OSError:
            with naming(file):
                shutil.copy2(file, spare)


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
