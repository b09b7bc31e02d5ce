"""Writing files where another command may be at work, and on a disk that may be full."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from platoonhub.scenarios import ScenarioError

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_FOR_ALL_USERS = 0o666  # Whoever may write to a shared folder must be able to open the empty lock file in it.


@contextmanager
def locked(lock_file: Path, guarded: Path) -> Iterator[None]:
    """Keep other commands from `guarded`, or refuse if one has it. The system frees the lock of a killed process.

    The lock file stays. If it were deleted, one command could lock the old file while another locks a new one.
    """
    lock = FileLock(lock_file, timeout=0, mode=_FOR_ALL_USERS)
    try:
        lock.acquire()
    except Timeout:
        raise ScenarioError(
            f"another platoonhub command is writing to {guarded}. Wait for it to end, or choose another place."
        ) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Blame a failure on this file. The system names none when a write fails."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None


def write_text(path: Path, text: str) -> None:
    """Write a text in UTF-8, and name the file in any failure."""
    with naming(path):
        path.write_text(text, "utf-8", errors="replace")


def is_full_disk(error: OSError) -> bool:
    """Return whether a write failed for lack of room."""
    return error.errno in _FULL
