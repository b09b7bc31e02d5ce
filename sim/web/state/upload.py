"""The files that a visitor has dropped on the page."""

import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.limits import MAX_FILE_BYTES
from platoonhub.scenarios.roles import FILE_KEYS_BY_ROLE, assign_roles, guess_file

MOST_FILES = 4
_LONGEST_NAME_BYTES = 150


class Upload:
    """The files of one drop, given as names and sizes in bytes. They arrive in pieces, in a private folder.

    They keep their names, by which the readers' messages call them. Once they are sorted, `paths` has each by its role.
    """

    def __init__(self, files: Sequence[tuple[str, int]]) -> None:
        if not 0 < len(files) <= MOST_FILES:
            raise ScenarioError(
                f"Drop at most {MOST_FILES} files: the traffic and, for a network, its roads, hubs and config.csv."
            )
        self._sizes = {_plain_name(name): size for name, size in files}
        if len({name.casefold() for name in self._sizes}) < len(files):
            raise ScenarioError("Two of the files have the same name. Rename one.")
        for name, size in self._sizes.items():
            if not 0 <= size <= MAX_FILE_BYTES:
                raise ScenarioError(
                    f"{name} is past the limit of {MAX_FILE_BYTES / 2**20:,.0f} MB for such a file. Split or trim it."
                )
        self._temporary = tempfile.TemporaryDirectory(prefix="platoonhub-upload-")
        self.folder = Path(self._temporary.name)
        self.paths: dict[str, Path] = {}
        self._file, self._offset = 0, 0

    @property
    def wanted(self) -> dict[str, int] | None:
        """The piece that comes next, by the number of its file and its offset. None when all have arrived."""
        return {"file": self._file, "offset": self._offset} if self._file < len(self._sizes) else None

    @property
    def names(self) -> dict[str, str]:
        """Each file's name, by the scenario key that names it."""
        return {FILE_KEYS_BY_ROLE[role]: path.name for role, path in self.paths.items() if role in FILE_KEYS_BY_ROLE}

    @property
    def overrides(self) -> dict[str, Any]:
        """The settings that read these files. What a scenario says of its own files does not hold for them."""
        overrides: dict[str, Any] = {}
        if "traffic" in self.paths:
            overrides["arrivals"] = {}
        if "roads" in self.paths:
            overrides["network"] = {}
        return overrides | {key: str(self.folder / name) for key, name in self.names.items()}

    @property
    def may_be_traffic(self) -> bool:
        """Whether the only file was taken for roads, which a list of trips with their lengths can look like."""
        return list(self.paths) == ["roads"]

    def add_piece(self, piece: bytes) -> None:
        """Append the wanted piece to its file."""
        name, size = list(self._sizes.items())[self._file]
        if self._offset + len(piece) > size or (size and not piece):
            raise ScenarioError(f"{name} changed while it was being sent. Drop it again.")
        with (self.folder / name).open("ab") as file:
            self._offset += file.write(piece)
        if self._offset == size:
            self._file, self._offset = self._file + 1, 0

    def sort_files(self, earlier: "Upload | None") -> None:
        """Find each file's role, and take over the earlier files of other roles. New roads start a new network."""
        roles = assign_roles({name: guess_file(self.folder / name) for name in self._sizes})
        self.paths = {role: self.folder / name for role, name in roles.items()}
        if earlier is None or ("roads" in self.paths and "roads" in earlier.paths):
            return
        for role, path in earlier.paths.items():
            if role not in self.paths and not (self.folder / path.name).exists():
                self.paths[role] = path.replace(self.folder / path.name)

    def hide_folder(self, text: str) -> str:
        """Return a message without the server's path to the files."""
        return text.replace(f"{self.folder}{os.sep}", "")

    def remove(self) -> None:
        """Delete the files."""
        self._temporary.cleanup()


def _plain_name(name: str) -> str:
    """Return a file's name without any folder, and without what a file system may refuse."""
    plain = re.sub(r'[\x00-\x1f\ud800-\udfff<>:"|?*]', "_", re.split(r"[/\\]", name)[-1])
    return plain.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore").strip(". ") or "traffic"
