"""One run of a comparison, packed so that another process or machine needs nothing else."""

import hashlib
import json
import pickle
import threading
import traceback
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache
from importlib import metadata
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.settings.loading import settings_as_used
from platoonhub.scenarios.settings.paths import FILE_KEYS
from platoonhub.scenarios.traffic.processes import Process

from ...game import GameError
from ...hub import Results
from ...hub.model import build_model
from ...hub.records.summary import version
from .own_code import Copy, OwnCode

_IN_THE_RUN = "In the run with"
_ONE_AT_A_TIME = threading.Lock()

Summary = dict[str, Any]
Measure = Callable[[Results], Summary]
"""Gives what a run's summary is to hold besides, as JSON can."""


class Job(NamedTuple):
    """A run to make. `label` has the settings, the seed among them, that tell this run from the others."""

    scenario: Scenario
    arrivals: Process
    own: OwnCode | None
    code: str
    label: str
    measure: Measure | None = None


class Failure(NamedTuple):
    """A run's exception, returned rather than raised, so that no back end takes it for a trouble of its own."""

    pickled: bytes
    trace: str

    def exception(self) -> BaseException:
        """Return the exception, with the worker's traceback as its cause."""
        error: BaseException = pickle.loads(self.pickled)
        error.__cause__ = RuntimeError(f"On a worker:\n{self.trace}")
        return error


def fingerprint(scenario: Scenario, arrivals: Process, own: OwnCode | None) -> str:
    """Return a digest of all that decides a cell's results, but the seed and guesses. Files count by their content."""
    settings = settings_as_used(scenario)
    for section, name in (key.split(".") for key in FILE_KEYS):
        settings.get(section, {}).pop(name, None)
    del settings["seed"]
    settings["report"] = {key: value for key, value in settings["report"].items() if can_matter(f"report.{key}", own)}
    return digest(settings, arrivals.digest, code_fingerprint(), own and own.digest)


def can_matter(key: str, own: OwnCode | None) -> bool:
    """Return whether a key can change a run. One under `report` can only if the user's code names it."""
    section, _, name = key.partition(".")
    return section != "report" or (own is not None and name.encode() in own.data)


def digest(*parts: object) -> str:
    """Return a hash of the parts, as JSON."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()


def run_job(job: Job) -> Summary:
    """Run, and keep only the summary. An exception keeps its type, and says which run it ended."""
    try:
        with Copy(job.own, job.scenario.seed).in_place() if job.own else nullcontext():
            model = build_model(job.scenario, job.arrivals)
            model.run_model()
            if job.measure:
                results = model.results()
                return results.summary | job.measure(results)
            return model.summary()
    except (ScenarioError, GameError) as error:
        error.args = (f"with {job.label}: {error}",)
        raise
    except SystemExit as error:  # It would end a worker, or pass for a finished comparison.
        ended = RuntimeError(f"the run called exit({error.code!r})")
        ended.add_note(f"{_IN_THE_RUN} {job.label}")
        raise ended from error
    except Exception as error:
        error.add_note(f"{_IN_THE_RUN} {job.label}")
        raise


def raised_by_a_run(error: BaseException) -> bool:
    """Return whether the exception came from within a run, and so most likely from the user's own code."""
    return any(note.startswith(_IN_THE_RUN) for note in getattr(error, "__notes__", ()))


def run_job_elsewhere(job: Job) -> Summary | Failure:
    """Run in a process that may have other code, and other threads that share its registries."""
    try:
        if job.code != code_fingerprint():
            raise ScenarioError(
                "a worker has another version of platoonhub or NumPy. Install the same on every machine."
            )
        with _ONE_AT_A_TIME:
            return run_job(job)
    except Exception as error:
        return Failure(_pickled(error), "".join(traceback.format_exception(error)).rstrip())


def _pickled(error: Exception) -> bytes:
    try:
        pickle.loads(data := bytes(cloudpickle.dumps(error)))
    except Exception:  # Such as one whose constructor has arguments of its own.
        stand_in = RuntimeError(f"{type(error).__name__}: {error}")
        stand_in.__notes__ = getattr(error, "__notes__", [])
        return pickle.dumps(stand_in)
    return data


@cache
def code_fingerprint() -> str:
    """Return a digest of the versions and the model's source, which can change under one version number."""
    folders = [Path(str(files(f"platoonhub.{name}"))) for name in ("agents", "scenarios", "sim.game", "sim.hub")]
    sources = [
        path.read_text("utf-8") for folder in folders for path in sorted(folder.rglob("*.py"), key=Path.as_posix)
    ]
    return digest(version(), metadata.version("numpy"), sources)
