"""Everyday accidents end with a plain message, and lose nothing."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from platoonhub.sim.cli import run
from platoonhub.sim.report.folder import OutputFolder
from support.running import COMMAND

pytestmark = pytest.mark.usefixtures("blank_figures")
LOG = "arrival\n08:01\n08:02"
HOLDER = """
import sys
from pathlib import Path
from platoonhub.sim.report.folder import OutputFolder
with OutputFolder(Path("o"), "run", []) as folder, folder.writing() as staging:
    print(staging, flush=True)
    sys.stdin.read()
"""


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def write(folder, **files):
    with OutputFolder(folder, "run", files).writing() as staging:
        for name, text in files.items():
            (staging / name).write_text(text)


def refuse(monkeypatch, name, error):
    """As Windows refuses to replace or remove a file that is open."""

    def refusing(function):
        def call(*paths, **options):
            if Path(paths[-1]).parts[-2:] == ("o", name):
                raise error
            return function(*paths, **options)

        return call

    for function in ("replace", "unlink"):
        monkeypatch.setattr(os, function, refusing(getattr(os, function)))


def test_a_second_command_is_refused_until_the_first_has_ended_even_by_a_kill(cli):
    with subprocess.Popen([sys.executable, "-c", HOLDER], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        staging = Path(first.stdout.readline().decode().strip())
        ended = cli("run", "paper", "--out", "o")
        assert (ended.code, "another platoonhub command" in ended.err, staging.exists()) == (2, True, True)
        first.kill()
    assert cli("run", "paper", "--out", "o").code == 0
    assert {path.name for path in Path("o").glob(".*")} == {".platoonhub.json", ".platoonhub.lock"}


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("error", [PermissionError(errno.EACCES, "Permission denied"), KeyboardInterrupt()])
@pytest.mark.parametrize("name", ["a", "c", "stale"])
def test_whichever_file_cannot_be_replaced_all_stay_old(tmp_path, monkeypatch, name, error, links):
    def no_links(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    write(tmp_path / "o", a="old", c="old", gone="old", stale="old")
    before = contents(tmp_path / "o")
    refuse(monkeypatch, name, error)
    if not links:
        monkeypatch.setattr(os, "link", no_links)
    with pytest.raises(type(error)):
        write(tmp_path / "o", a="new", b="new", c="new")
    assert contents(tmp_path / "o") == before


def test_a_table_that_is_open_elsewhere_is_named(cli, monkeypatch):
    write(Path("o"), **{"trucks.csv": "old", "summary.json": "old"})
    before = contents("o")
    refuse(monkeypatch, "trucks.csv", PermissionError(errno.EACCES, "Permission denied"))
    ended = cli("run", "--set", "hours=0", "--out", "o")
    assert (ended.code, "close trucks.csv" in ended.err, "Errno" in ended.err) == (1, True, False)
    assert contents("o") == before


@pytest.mark.parametrize(
    ("owner", "function", "named"), [(os, "mkdir", "o"), (pd.DataFrame, "to_csv", "o/trucks.csv")], ids=["start", "end"]
)
def test_a_full_disk_ends_with_1_and_the_files_name_and_leaves_nothing(cli, monkeypatch, owner, function, named):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    write(Path("o"), **{"trucks.csv": "old"})
    before = contents("o")
    monkeypatch.setattr(owner, function, full)
    ended = cli("run", "paper", "--out", "o")
    assert (ended.code, ended.err.startswith(f"Error: {Path(named)}: No space left")) == (1, True)
    assert contents("o") == before


def test_files_are_staged_with_the_access_of_any_other_folder(tmp_path):
    with OutputFolder(tmp_path / "o", "run", []).writing() as staging:
        assert staging.stat().st_mode == (tmp_path / "o").stat().st_mode


def test_lack_of_memory_is_one_line(cli, monkeypatch):
    monkeypatch.setattr(run, "prepare_arrivals", lambda scenario: bytearray(2**60))
    ended = cli("run")
    assert (ended.code, ended.err.count("\n"), "not enough memory" in ended.err) == (1, 1, True)


def test_results_are_written_though_nobody_reads_the_answer(tmp_path):
    command = [COMMAND, "run", "--set", "hours=0", "--out", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert (tmp_path / "report.html").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems hold only Unicode names")
@pytest.mark.parametrize("name", [os.fsdecode(b"K\xf6ln 5%.csv"), "gate\xa0log.csv"], ids=["latin-1", "no-break"])
def test_a_file_with_an_odd_name_runs_and_runs_again(cli, name):
    Path("é").mkdir()
    Path("é", name).write_text(LOG)
    for alike in ("Köln 5%.csv", "gate log.csv"):
        Path("é", alike).write_text(f"{LOG}\n08:03")
    assert "2 trucks formed" in cli("run", "--arrivals", f"é/{name}", "--out", "o").out
    assert "2 trucks formed" in cli("run", "o/scenario.toml", "--out", "o").out


def test_results_are_written_without_a_standard_output(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        assert cli("run", "--set", "hours=0", "--out", "o").code == 0
    assert Path("o/report.html").exists()
