"""What is assumed of other libraries."""

import re
import tomllib
from importlib.metadata import requires
from pathlib import Path

import pytest

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.settings.compare import Compare
from platoonhub.sim.experiments.design.guesses import draw_guesses

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]


def names_in(requirements):
    return {re.match(r"[\w-]+", requirement)[0] for requirement in requirements}


def test_the_viz_extra_has_all_that_mesas_needs_but_its_bound_on_starlette():
    ours = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["viz"]
    of_mesa = [requirement for requirement in requires("mesa") if re.search("extra == .viz", requirement)]
    assert "solara" in names_in(of_mesa)
    assert names_in(of_mesa) - {"starlette"} <= names_in(ours)
    assert not any(requirement.startswith("mesa[") for requirement in ours)


@pytest.mark.filterwarnings("error")
def test_guesses_are_drawn_without_scipys_retiring_argument(monkeypatch):
    from scipy.stats import qmc

    sobol = qmc.Sobol

    def without_seed(d, *, rng):
        return sobol(d, rng=rng)

    monkeypatch.setattr(qmc, "Sobol", without_seed)
    (guess,) = draw_guesses(Scenario(), Compare(uncertain={"fleet.waiting_cost": [0, 4]}, replications=4), 1).values()
    assert sorted(map(int, guess.values)) == [0, 1, 2, 3]
