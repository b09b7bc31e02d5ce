"""One run of a comparison, packed so that another process or machine needs nothing else."""

import hashlib
import json
import pickle
import sys
from contextlib import ExitStack
from functools import cache
from importlib import metadata
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.settings.loading import settings_as_used
from platoonhub.scenarios.traffic.processes import Process

from ..game.rules import RULES
from ..hub import HubModel
from ..hub.records.summary import version
from ..hub.release.policies import POLICIES


class Job(NamedTuple):
    scenario: Scenario
    arrivals: Process
    own_functions: bytes
    code: str
    seed: int

    def fingerprint(self) -> str:
        """All that decides the result, but for the seed."""
        settings = settings_as_used(self.scenario)
        settings["arrivals"]["file"] = self.arrivals.digest
        del settings["seed"]
        return hashlib.sha256(
            json.dumps([settings, self.code], sort_keys=True).encode() + self.own_functions
        ).hexdigest()


def run_job(job: Job) -> dict[str, Any]:
    """Run, and keep only the summary."""
    model = HubModel(job.scenario.model_copy(update={"seed": job.seed}), _arrivals=job.arrivals)
    model.run_model()
    return model.results().summary


def run_job_elsewhere(job: Job) -> dict[str, Any]:
    """Run in a process that may have other code, and that knows nothing of the user's functions."""
    if job.code != code_fingerprint():
        raise ScenarioError("a worker has another version of platoonhub or NumPy. Install the same on every machine.")
    rules, policies = pickle.loads(job.own_functions)
    RULES.functions.update(rules)
    POLICIES.functions.update(policies)
    return run_job(job)


def pack_own_functions(rule: str, policy: str) -> bytes:
    """The rule and the policy, if they are the user's, with their code: a worker cannot import the user's files."""
    own = [
        {} if registry.is_bundled(name) else {name: registry[name]}
        for registry, name in ((RULES, rule), (POLICIES, policy))
    ]
    modules = {sys.modules.get(getattr(function, "__module__", "")) for table in own for function in table.values()}
    with ExitStack() as stack:
        for module in modules:
            if module and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(own))
        except (pickle.PicklingError, TypeError) as error:
            raise ScenarioError(
                f"the rule '{rule}' or the policy '{policy}' cannot be sent to a worker: {error}."
            ) from None


@cache
def code_fingerprint() -> str:
    """The versions, and the model's source, since code can change under one version number."""
    digest = hashlib.sha256(f"{version()} {metadata.version('numpy')}".encode())
    for package in ("agents", "scenarios", "sim.game", "sim.hub"):
        folder = Path(str(files(f"platoonhub.{package}")))
        for path in sorted(folder.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_text("utf-8").encode())
    return digest.hexdigest()
