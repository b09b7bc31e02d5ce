"""The lock that keeps two commands from one folder."""

import os

import pytest

from platoonhub.scenarios import ScenarioError
from platoonhub.sim.safe_files import locked


def test_a_command_that_opened_the_lock_file_just_before_its_release_still_keeps_out_the_next(tmp_path):
    fcntl = pytest.importorskip("fcntl")
    lock_file = tmp_path / "lock"
    with locked(lock_file, tmp_path):
        opened = os.open(lock_file, os.O_RDWR)
    try:
        fcntl.flock(opened, fcntl.LOCK_EX | fcntl.LOCK_NB)
        with pytest.raises(ScenarioError, match="another platoonhub command"), locked(lock_file, tmp_path):
            pass
    finally:
        os.close(opened)
