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
    """The folder into which `command` writes the files `names`, and in which none of its `inputs` is replaced.

    Entering it locks it against other commands, and refuses, before any work, a folder in which those files could not
    be written safely. A manifest has the hash of each file written, so one that the user made or changed is recognised.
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
                self._remove_staging()
                self._make_staging().rmdir()
                self._check_replaceable(self._names)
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
        """Yield a folder to write to, whose files replace the earlier results once all are written.

        The manifest keeps any `details` of them, as JSON.
        """
        with ExitStack() as stack:
            if not self._held:
                stack.enter_context(self)
            stack.callback(self._remove_staging)
            try:
                staging = self._make_staging()
                yield staging
                self._replace_files(staging, details)
            except OSError as error:
                raise self._explain_failure(error) from None

    def _replace_files(self, staging: Path, details: object) -> None:
        """Move the staged files in, and remove the earlier run's others. After any failure, put all back."""
        new = {file.name: [_hash_file(file)] for file in sorted(staging.iterdir())}
        old = self._check_replaceable(new)
        stale = [name for name in old if name not in new and self._is_own(name, old) and not self._is_input(name)]
        kept = self._make_staging()
        for name in (MANIFEST, *new, *stale):
            _back_up(self.path / name, kept / name)
        try:
            # Killed half-way, the folder has files of both runs, and the next run must know them all as its own.
            both = old | {name: old.get(name, []) + hashes for name, hashes in new.items()}
            self._write_manifest(both, staging)
            for name in new:
                with naming(self.path / name):
                    (staging / name).replace(self.path / name)
            for name in stale:
                (self.path / name).unlink()
            self._write_manifest(new, staging, details)
        except BaseException:
            replaced = [name for name in new if not (staging / name).exists()]
            removed = [name for name in stale if not (self.path / name).exists()]
            for name in (*replaced, *removed, MANIFEST):
                if (kept / name).exists():
                    (kept / name).replace(self.path / name)
                else:
                    (self.path / name).unlink(missing_ok=True)
            raise

    def _explain_failure(self, error: OSError) -> OSError:
        """Return the failure under the name that the user knows, not the one in the staging folder."""
        file = Path(error.filename or self.path)
        if file.parent.name.startswith(_STAGING):
            file = self.path / file.name
        elif file.name.startswith(_STAGING):
            file = self.path
        reason = error.strerror or str(error)
        if isinstance(error, PermissionError) and file != self.path:
            reason += f". If a program such as Excel has it open, close {file.name} and run again"
        return OSError(error.errno, f"{reason}. Nothing in the folder was replaced", os.fspath(file))

    def _make_staging(self) -> Path:
        """Make an empty hidden folder. One of `tempfile` is private on Windows, as are the files moved out of it."""
        folder = self.path / f"{_STAGING}{uuid.uuid4().hex[:8]}"
        folder.mkdir()
        return folder

    def _remove_staging(self) -> None:
        """Remove every staging folder, those of a killed command too."""
        for leftover in self.path.glob(f"{_STAGING}*"):
            shutil.rmtree(leftover, ignore_errors=True)

    def _check_replaceable(self, names: Iterable[str]) -> Hashes:
        """Refuse to replace what is not this command's own, and return the hashes of what it wrote before."""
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
                how = "was not written by platoonhub"
                if name in written:
                    how = "has been changed since platoonhub wrote it"
                raise ScenarioError(f"{file} {how}, and would be replaced. {_REMEDY}, or move the file away.")
        return written

    def _is_input(self, name: str) -> bool:
        return os.path.realpath(self.path / name) in map(os.path.realpath, self._inputs)

    def _is_own(self, name: str, written: Hashes) -> bool:
        file = self.path / name
        return file.name == name and file.is_file() and _hash_file(file) in written.get(name, [])

    def _write_manifest(self, files: Hashes, staging: Path, details: object = None) -> None:
        manifest = {"format": 1, "command": self.command, "files": files, "details": details}
        with naming(self.path / MANIFEST):
            (staging / MANIFEST).write_text(json.dumps(manifest), "utf-8")
            (staging / MANIFEST).replace(self.path / MANIFEST)


def _back_up(file: Path, spare: Path) -> None:
    """Give a file a second name, from which it can be put back. Where there are no hard links, copy it."""
    if file.exists():
        try:
            spare.hardlink_to(file)
        except OSError:
            with naming(file):
                shutil.copy2(file, spare)


def _hash_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
