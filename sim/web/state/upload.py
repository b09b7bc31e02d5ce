"""The files of one drop, as they arrive."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.limits import MAX_FILE_BYTES

MOST_FILES = 4
_LONGEST_NAME_BYTES = 150


class Upload:
    """Files that are given as names and sizes in bytes, and arrive in pieces in a private folder."""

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
        self.paths = [self.folder / name for name in self._sizes]
        self._file, self._offset = 0, 0

    @property
    def wanted(self) -> dict[str, int] | None:
        """The piece that comes next, by the number of its file and its offset. None when all have arrived."""
        return {"file": self._file, "offset": self._offset} if self._file < len(self._sizes) else None

    def add_piece(self, piece: bytes) -> None:
        """Append the wanted piece to its file."""
        name, size = list(self._sizes.items())[self._file]
        if self._offset + len(piece) > size or (size and not piece):
            raise ScenarioError(f"{name} changed while it was being sent. Drop it again.")
        with (self.folder / name).open("ab") as file:
            self._offset += file.write(piece)
        if self._offset == size:
            self._file, self._offset = self._file + 1, 0

    def remove(self) -> None:
        """Delete the files."""
        self._temporary.cleanup()


def _plain_name(name: str) -> str:
    """Return a file's name without any folder, and without what a file system may refuse."""
    plain = re.sub(r'[\x00-\x1f\ud800-\udfff<>:"|?*]', "_", re.split(r"[/\\]", name)[-1])
    return plain.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore").strip(". ") or "traffic"
