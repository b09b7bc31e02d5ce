"""The same results from every back end, and nothing lost."""

import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.cli.plugins import load_plugin
from platoonhub.sim.experiments import WorkerError, compare
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.experiments.running import job, workers
from platoonhub.sim.experiments.running import runs as running
from platoonhub.sim.experiments.running.job import Job, run_job_elsewhere
from platoonhub.sim.experiments.running.journal import Journal
from platoonhub.sim.game import register_rule
from support.running import BIN, COMMAND, free_port, log_of, wait_until

VARY = {"model": "hub,solidary", "negotiation.rule": "even,fee,by-type", "own.fee": [1, 2]}
FORTY_RUNS = ["compare", "--set", "hours=1", "--vary", "negotiation.rule=even,shapley", "--replications", "20"]
PAUSE = """
import os, time
from platoonhub.sim.hub import register_metric
register_metric("pause")(lambda results: time.sleep(float(os.environ.get("PAUSE_S", 0))) or 1)
"""


def die(savings):
    os._exit(1)


@pytest.fixture
def own_study(tmp_path, plugin):
    """The user's own code and file, none of which a worker can reach."""
    load_plugin(plugin)
    register_rule("fails")(lambda savings: 1 / 0)
    settings = {"negotiation.search": "random", "negotiation.tries": 30, "release.policy": "restless"}
    return load_scenario("day", log_of(tmp_path, range(0, 200, 2)) | settings)


def assert_names_the_failed_run(scenario, **back_end):
    with pytest.raises(ZeroDivisionError, match=r"negotiation.rule = fails, seed = \d+") as raised:
        compare(scenario, {"negotiation.rule": "even,fails"}, **back_end)
    assert "test_workers.py" in str(raised.value.__cause__)


@contextmanager
def cluster(folder):
    pytest.importorskip("distributed", reason="the cluster extra is not installed")
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [["scheduler", "--port", str(port)], ["worker", address, "--nthreads", "2", "--no-nanny"]]
    processes = [
        subprocess.Popen([BIN / "dask", *command, *local], cwd=folder, stderr=subprocess.DEVNULL)
        for command in commands
    ]
    try:
        from distributed import Client

        with Client(address, timeout=90) as client:
            client.wait_for_workers(1, timeout=90)
        yield address, *processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def assert_same(one, other):
    pd.testing.assert_frame_equal(one.runs, other.runs, check_exact=True)
    pd.testing.assert_frame_equal(one.comparison, other.comparison, check_exact=True)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_two_processes_give_the_serial_results_and_the_death_of_one_a_message(own_study, monkeypatch):
    register_rule("die")(die)
    with workers._start_processes(2) as back_end:  # They are slow to start, so three comparisons share them.
        monkeypatch.setattr(workers, "_start_processes", lambda count: nullcontext(back_end))
        assert_same(*(compare(own_study, VARY, replications=2, workers=count) for count in (1, 2)))
        assert_names_the_failed_run(own_study, workers=2)
        with pytest.raises(WorkerError, match="worker process died"):
            compare(own_study, {"negotiation.rule": ["die"]}, replications=4, workers=2)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_serial_results_and_its_loss_a_message(own_study, tmp_path, monkeypatch):
    serial = compare(own_study, VARY, replications=2, workers=1)
    design = plan(own_study, VARY, 2)
    with cluster(tmp_path) as (address, scheduler, worker):
        assert_names_the_failed_run(own_study, scheduler=address)
        (tmp_path / "gate.csv").unlink()
        shutil.rmtree(tmp_path / "own")
        assert_same(running.Runs(design, Journal(None)).make(None, address), serial)

        monkeypatch.setattr(workers, "WITHOUT_WORKERS_S", 1)
        with pytest.raises(WorkerError, match="no worker"):
            running.Runs(design, Journal(None)).make(None, address, lambda done: done and worker.kill())

        monkeypatch.setattr(workers, "WITHOUT_WORKERS_S", 60)
        monkeypatch.setattr(workers, "CONNECT_S", 2)
        with workers._connect_cluster(address) as back_end:
            scheduler.kill()
            with pytest.raises(back_end.failures):
                wait_until(back_end.capacity)


def test_jobs_that_a_batch_has_no_time_for_are_sent_again_and_run_once(monkeypatch):
    made, sent, clock = [], [], SimpleNamespace(monotonic=lambda: sum(number % 17 == 0 for number in made))
    monkeypatch.setattr(workers, "time", clock)
    monkeypatch.setattr(workers, "run_job_elsewhere", lambda number: made.append(number) or -number)
    with ThreadPoolExecutor(1) as pool:
        back_end = workers._BackEnd(lambda batch: sent.append(batch.jobs) or pool.submit(batch.run), lambda: 1, (), str)
        outcomes = list(workers._share_out(iter(range(300)), 300, back_end))
    assert sorted(outcomes) == [(number, -number) for number in range(300)]
    assert len(sent) < len(made) == 300 < sum(map(len, sent))


def test_an_unreachable_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed", reason="the cluster extra is not installed")
    monkeypatch.setattr(workers, "CONNECT_S", 0.2)
    with pytest.raises(ScenarioError, match="no Dask scheduler answers at tcp"):
        compare(load_scenario("paper"), scheduler=f"tcp://127.0.0.1:{free_port()}")


def test_a_worker_with_other_code_refuses():
    with pytest.raises(ScenarioError, match="another version"):
        raise run_job_elsewhere(Job(load_scenario("paper"), None, None, "other code", "")).exception()


@pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")
@pytest.mark.slow
def test_after_ctrl_c_and_a_kill_the_same_command_ends_with_the_same_files(cli, tmp_path):
    Path("pause.py").write_text(PAUSE)
    study, slowly = [*FORTY_RUNS, "--plugin", "pause.py"], os.environ | {"PAUSE_S": "0.2"}
    assert cli(*study, "--workers", 1, "--out", "whole").code == 0
    journal = tmp_path / "broken/finished_runs.jsonl"

    def saved():
        return journal.read_bytes().count(b"\n") - 1 if journal.exists() else 0

    for stop, code in ((signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)):
        enough = saved() + 4
        command = [COMMAND, *study, "--workers", "2", "--out", "broken"]
        with subprocess.Popen(
            command, env=slowly, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        ) as process:
            wait_until(lambda enough=enough: saved() >= enough)
            process.send_signal(stop)
            # The pipe closes only when the workers have gone too.
            assert "Traceback" not in process.communicate(timeout=60)[0]
        assert process.returncode == code
    before = saved()
    assert 8 <= before < 40
    with journal.open("a") as file:
        file.write('{"fingerprint": "torn')
    assert f"of which {before} were finished before" in cli(*study, "--workers", 1, "--out", "broken").out
    assert contents(tmp_path / "broken") == contents(tmp_path / "whole")


@pytest.mark.skipif(sys.platform != "linux", reason="it looks for the workers in /proc")
def test_ctrl_c_while_the_workers_start_is_one_line(tmp_path):
    command = [COMMAND, *FORTY_RUNS, "--workers", "2"]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, process_group=0
    ) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        wait_until(
            lambda: any(
                b"LokyProcess" in Path(f"/proc/{pid}/cmdline").read_bytes() for pid in children.read_text().split()
            )
        )
        time.sleep(0.2)
        os.killpg(process.pid, signal.SIGINT)  # As a terminal does.
        (said,) = process.communicate(timeout=60)[1].splitlines()
    assert (process.returncode, said.split()[0]) == (130, "Stopped.")


@pytest.mark.parametrize("change", ["nothing", "setting", "file", "rule", "version"])
def test_saved_runs_are_used_only_if_nothing_changed(own_study, tmp_path, monkeypatch, change):
    vary, checkpoint = {"negotiation.rule": ["fee"]}, tmp_path / "saved.jsonl"
    compare(own_study, vary, replications=2, workers=1, checkpoint=checkpoint)
    earlier = set(checkpoint.read_text().splitlines())
    if change == "setting":
        vary |= {"fleet.waiting_cost": [25]}
    elif change == "file":
        log_of(tmp_path, range(201))
    elif change == "rule":
        register_rule("fee")(lambda savings: [0, *savings[1:]])
    elif change == "version":
        monkeypatch.setattr(job, "code_fingerprint", lambda: "the next version")
    made, run_job = [], workers.run_job
    monkeypatch.setattr(workers, "run_job", lambda job: made.append(job) or run_job(job))
    compare(own_study, vary, replications=3, workers=1, checkpoint=checkpoint)
    assert len(made) == (1 if change == "nothing" else 3)
    assert earlier < set(checkpoint.read_text().splitlines())


def test_a_checkpoint_never_replaces_another_file(tmp_path):
    (tmp_path / "thesis.txt").write_text("Chapter 1")
    with pytest.raises(ScenarioError, match="not a file of finished runs"):
        compare(load_scenario("paper"), checkpoint=tmp_path / "thesis.txt")
    assert (tmp_path / "thesis.txt").read_text() == "Chapter 1"
