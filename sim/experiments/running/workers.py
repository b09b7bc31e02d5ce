"""Running jobs in this process, on local processes or on a Dask cluster."""

import gc
import logging
import multiprocessing
import os
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from math import ceil, inf
from multiprocessing import resource_tracker
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import loky

from platoonhub.scenarios import ScenarioError

from .job import Failure, Job, Summary, run_job, run_job_elsewhere

BATCH_S = 0.3
CONNECT_S = 10.0
WITHOUT_WORKERS_S = 20.0


class WorkerError(RuntimeError):
    """The workers or their scheduler were lost. The runs that had finished are not."""


class _Batch:
    """Jobs that travel together, since sending costs a tenth of a short run. Dask would search a list for tasks."""

    def __init__(self, jobs: list[Job]) -> None:
        self.jobs = jobs

    def run(self) -> list[Summary | Failure]:
        """Run as many of the jobs as start within `BATCH_S`, so that a stop loses little."""
        outcomes, until = [], time.monotonic() + BATCH_S
        for job in self.jobs:
            outcomes.append(run_job_elsewhere(job))
            if time.monotonic() > until:
                break
        return outcomes


class _BackEnd(NamedTuple):
    """Where batches run. `capacity` says how many jobs can run at once, and raises `WorkerError` if none ever will."""

    submit: Callable[[_Batch], Any]
    capacity: Callable[[], int]
    failures: tuple[type[BaseException], ...]
    loss: Callable[[BaseException], str]


def run_jobs(
    jobs: Iterator[Job], count: int, workers: int | None, scheduler: str | None
) -> Generator[tuple[int, Summary], None, None]:
    """Yield the index and summary of each of `count` jobs, as they finish."""
    workers = min(workers or loky.cpu_count(), count)
    if not count or (workers == 1 and not scheduler):
        yield from enumerate(map(run_job, jobs))
        return
    with _connect_cluster(scheduler) if scheduler else _start_processes(workers) as back_end:
        for index, outcome in _share_out(jobs, count, back_end):
            if isinstance(outcome, Failure):
                raise outcome.exception()
            yield index, outcome


def _share_out(jobs: Iterator[Job], count: int, back_end: _BackEnd) -> Iterator[tuple[int, Summary | Failure]]:
    """Yield each job's outcome. Few batches are in flight, so memory stays flat; they grow while they end in time."""
    done: SimpleQueue[Any] = SimpleQueue()
    running: dict[Any, list[tuple[int, Job]]] = {}
    fresh = enumerate(jobs)
    handed_back: deque[tuple[int, Job]] = deque()
    unsent, size, most_running, checked = count, 1, 0, -inf
    try:
        while running or unsent:
            if time.monotonic() - checked > 1:
                most_running, checked = 3 * back_end.capacity(), time.monotonic()
            while unsent and len(running) < most_running:
                size = min(size, ceil(unsent / most_running))
                taken = [handed_back.popleft() if handed_back else next(fresh) for _ in range(size)]
                future = back_end.submit(_Batch([job for _, job in taken]))
                running[future] = taken
                future.add_done_callback(done.put)
                unsent -= size
            try:
                future = done.get(timeout=1)
            except Empty:
                continue
            taken, outcomes = running.pop(future), future.result()
            yield from zip([index for index, _ in taken], outcomes, strict=False)
            handed_back += taken[len(outcomes) :]
            unsent += len(taken) - len(outcomes)
            size = len(taken) + 1 if len(outcomes) == len(taken) else len(outcomes)
    except (ScenarioError, WorkerError):
        raise
    except back_end.failures as error:
        raise WorkerError(back_end.loss(error)) from error


@contextmanager
def _start_processes(workers: int) -> Generator[_BackEnd, None, None]:
    """Start local workers. Unlike the standard pool, loky does not run the user's script again in each."""
    lifeline, held = multiprocessing.Pipe(duplex=False)
    with lifeline, held:
        pool = loky.ProcessPoolExecutor(workers, initializer=_follow_parent, initargs=(lifeline,))
        try:
            with _hold_back_ctrl_c():
                pool.submit(int)  # This starts all the workers.
            yield _BackEnd(
                lambda batch: pool.submit(_Batch.run, batch),
                lambda: workers,
                (loky.BrokenProcessPool,),
                lambda error: "a worker process died, perhaps for lack of memory.",
            )
        except BaseException:
            pool.shutdown(kill_workers=True)
            raise
        pool.shutdown()


@contextmanager
def _hold_back_ctrl_c() -> Iterator[None]:
    """Keep Ctrl-C from the processes started within this. This process gets it afterwards."""
    if os.name != "posix" or threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = []
    handler = signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    resource_tracker.ensure_running()  # Starting it later would lift the mask.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
    if pressed:
        signal.raise_signal(signal.SIGINT)


def _follow_parent(lifeline: Any) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it: however it ends, any system closes its end of the pipe."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    gc.freeze()  # loky collects garbage every second, which need not visit all that was imported.


@contextmanager
def _silence_loggers(*names: str) -> Generator[None, None, None]:
    """Silence these loggers. Dask logs a traceback for each job in flight when it loses its scheduler."""
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


@contextmanager
def _connect_cluster(address: str) -> Generator[_BackEnd, None, None]:
    """Connect to a Dask scheduler."""
    try:
        from distributed import Client
    except ImportError:
        raise ScenarioError("--scheduler needs Dask. In platoonhub's folder, run: pip install '.[cluster]'") from None
    try:
        client = Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise ScenarioError(
            f"no Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, and give its address."
        ) from None
    # Its futures are done only once the result is here. Dask's own would wait for ever on a worker that died with it.
    executor = client.get_executor(pure=False)
    last_seen = time.monotonic()

    def capacity() -> int:
        nonlocal last_seen
        if client.status != "running":
            raise WorkerError(f"the Dask scheduler at {address} has gone.")
        threads = sum(client.nthreads(callback_timeout=3 * CONNECT_S).values())
        if threads:
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > WITHOUT_WORKERS_S:
            raise WorkerError(
                f"the Dask scheduler has had no worker for {WITHOUT_WORKERS_S:g} s. Start one: dask worker {address}"
            )
        return int(threads)

    def submit(batch: _Batch) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return executor.submit(_Batch.run, batch)

    with _silence_loggers("distributed", "distributed.client", "tornado", "tornado.application", "asyncio"):
        try:
            # Dask reports its troubles by many types of exception.
            yield _BackEnd(
                submit, capacity, (Exception,), lambda error: f"the cluster at {address} was lost ({error!r})."
            )
        finally:
            client.close(timeout=CONNECT_S)
