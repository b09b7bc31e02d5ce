"""A file that a visitor has dropped on the page."""

import os
import re
import tempfile
from pathlib import Path

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.limits import MAX_FILE_BYTES

_LONGEST_NAME_BYTES = 150


class Upload:
    """It arrives in pieces, in a private folder. It keeps its name, by which the reader's messages call it."""

    def __init__(self, name: str, size: int) -> None:
        plain = re.sub(r'[\x00-\x1f\ud800-\udfff<>:"|?*]', "_", re.split(r"[/\\]", name)[-1])
        self.name = plain.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore").strip(". ") or "traffic"
        if not 0 <= size <= MAX_FILE_BYTES:
            raise ScenarioError(
                f"{self.name} is past the limit of {MAX_FILE_BYTES / 2**20:,.0f} MB for such a file. Split or trim it."
            )
        self.size, self.received = size, 0
        self._folder = tempfile.TemporaryDirectory(prefix="platoonhub-upload-")
        self.path = Path(self._folder.name, self.name)

    def add(self, piece: bytes) -> None:
        if self.received + len(piece) > self.size or (self.size and not piece):
            raise ScenarioError(f"{self.name} changed while it was being sent. Drop it again.")
        with self.path.open("ab") as file:
            self.received += file.write(piece)

    def without_folder(self, text: str) -> str:
        return text.replace(f"{self.path.parent}{os.sep}", "")

    def remove(self) -> None:
        self._folder.cleanup()
