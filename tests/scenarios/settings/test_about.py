"""A key's field is all that describes it."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest

from platoonhub.scenarios.settings.keys import ABOUT, FIELDS, known_keys
from platoonhub.scenarios.settings.paths import FILE_KEYS

ROOT = Path(__file__).parents[3]
A_KEY = '''
    max_stops: int = key(
        2, "most stops", "stops a trip", ge=0, group=TOP, needs=when("release.policy", "deadline"), choice=True
    )
    """How often a truck may stop"""
'''
A_SECTION = '''
class Tolls(Section):
    share: float = key(0.0, "tolled share", "%", ge=0, le=1, group="Tolls", stated="if changed")
    """The chance of a toll"""

    fee: float = key(3.0, "toll", "€ a trip", group="Tolls", needs=when("tolls.share"), stated="always")
    """What it costs"""
'''
LOOK_EVERYWHERE = """
import json, runpy, sys
from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments.design.assumptions import assumed
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.hub.effects import idle_settings
from platoonhub.sim.report.comparison.names import show_setting
from platoonhub.sim.web.state.controls import GROUPS, label_of, schema_control

new = {"release.max_stops": 3, "tolls.fee": 4.5}
idle = load_scenario("day", new)
used = load_scenario("day", new | {"release.policy": "deadline", "tolls.share": 0.25})
varied = {"release.policy": "deadline", "compare.vary": {"release.max_stops": [1, 2], "tolls.share": [0.5, 1]}}
design = plan(load_scenario("day", varied))
print(json.dumps({
    "controls": [schema_control(key, scenario) for scenario in (used, idle) for key in new],
    "labels": [label_of(key, "EUR") for key in new],
    "headings": GROUPS,
    "words": [show_setting(key, value) for key, value in (new | {"tolls.share": 0.25}).items()],
    "notes": [idle_settings(scenario) for scenario in (used, idle, load_scenario("paper", {"release.max_stops": 3}))],
    "roles": [design.choice_keys, design.circumstance_keys],
    "assumed": [[key for key in assumed(plan(scenario)) if "tolls" in key] for scenario in (used, idle)],
    "reference": runpy.run_path(sys.argv[1])["table"](),
}))
"""


def insert(path, after, text):
    source = path.read_text("utf-8")
    assert source.count(after) == 1
    path.write_text(source.replace(after, after + text), "utf-8")


def test_a_new_field_is_found_everywhere(tmp_path):
    """A copy of the schema gains a key for one policy, and a new section. No other file changes."""
    settings = shutil.copytree(ROOT / "scenarios", tmp_path / "platoonhub/scenarios") / "settings"
    insert(settings / "hub.py", "class Release(Section):", A_KEY)
    insert(settings / "schema.py", "from .route import Places, Route\n", "from .about import when\n" + A_SECTION)
    insert(settings / "schema.py", "    report: Report = Report()\n", "    tolls: Tolls = Tolls()\n")
    command = [sys.executable, "-c", LOOK_EVERYWHERE, ROOT / "docs/keys.py"]
    found = json.loads(subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}))

    assert found["controls"] == [
        ["release.max_stops", "", "number", "3", [], "0 or more", False],
        ["tolls.fee", "Tolls", "number", "4.5", [], "", False],
        None,
        None,
    ]
    assert found["labels"] == ["Most stops (stops a trip)", "Toll (€ a trip)"]
    assert "Tolls" in found["headings"]
    assert found["words"] == ["most stops 3 stops a trip", "toll €4.50 a trip", "tolled share 25%"]
    assert found["notes"] == [
        [],
        [
            "release.max_stops has no effect with release.policy = timetable.",
            "tolls.fee has no effect with tolls.share = 0.",
        ],
        ["release.max_stops has no effect with arrivals.kind = batch."],
    ]
    assert found["roles"] == [["release.max_stops"], ["tolls.share"]]
    assert found["assumed"] == [["tolls.fee", "tolls.share"], []]
    assert "| `release.max_stops` | 2 | How often a truck may stop |\n" in found["reference"]
    assert "| `tolls.fee` | 3 | What it costs |\n" in found["reference"]


@pytest.mark.parametrize("key", [key for key, said in ABOUT.items() if said.needs])
def test_a_key_is_decided_by_a_known_key_whose_control_comes_first(key):
    """The page enters its controls in this order, and shows each only if it has an effect by then."""
    order, decider = list(FIELDS), ABOUT[key].needs.decider
    assert decider in order
    if decider in ABOUT and None not in (ABOUT[decider].group, ABOUT[key].group):
        assert order.index(decider) < order.index(key)


def test_no_control_names_a_file():
    assert [key for key in FILE_KEYS if key in ABOUT and ABOUT[key].group is not None] == []


def test_a_keys_help_names_each_word_that_it_takes():
    help_of = runpy.run_path(ROOT / "docs/keys.py")["help_of"]
    taken = []
    for key in known_keys():
        kinds = (FIELDS[key].annotation, *get_args(FIELDS[key].annotation))
        taken += [(key, word) for kind in kinds if get_origin(kind) is Literal for word in get_args(kind)]
    assert ("arrivals.time_unit", "hhmm") in taken
    assert [(key, word) for key, word in taken if f"`{word}`" not in help_of(key)] == []
