"""The manual's examples run as written, and its reference is complete."""

import doctest
import importlib
import re
import runpy
import shlex
from itertools import product
from operator import attrgetter
from pathlib import Path

import pytest
from typer.main import get_command

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.settings.keys import known_keys
from platoonhub.sim.cli.app import app
from platoonhub.sim.experiments import compare
from platoonhub.sim.game import rule_names
from platoonhub.sim.hub import policy_names
from support.running import TABLES, simulate

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
REFERENCE = PAGES[ROOT / "docs/reference.md"]
PACKAGES = [
    importlib.import_module(f"platoonhub.{name}")
    for name in ("agents", "scenarios", "sim.game", "sim.hub", "sim.experiments", "sim.report")
]
PUBLIC = {name: getattr(package, name) for package in PACKAGES for name in package.__all__}
BLOCK = re.compile(r"^```(console|pycon|python|toml|csv)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def named_under(heading):
    section = REFERENCE.split(f"# {heading}\n")[1].split("\n#")[0]
    return set(re.findall(r"`([\w.-]+)[`(]", section))


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(PAGES[page])], ids=attrgetter("name"))
@pytest.mark.slow
def test_the_examples_run_and_print_what_is_shown(page, cli):
    """A block that opens with a file's name is saved under it. Lines after a command must be in its output."""
    for kind, text in BLOCK.findall(PAGES[page]):
        if kind == "pycon":
            example = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
            assert doctest.DocTestRunner().run(example) == (0, len(example.examples))
        elif kind == "console":
            for line in text.splitlines():
                if line.startswith("$ platoonhub "):
                    ended = cli(*shlex.split(line, comments=True)[2:])
                    assert ended.code == 0, ended.err
                else:
                    assert line in ended.out + ended.err
        else:
            name, _, content = text.partition("\n")
            Path(name.removeprefix("# ")).write_text(content, "utf-8")
            assert re.search(rf"\$ platoonhub.*[ =]{re.escape(name.removeprefix('# '))}", PAGES[page])


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = [test for test in doctest.DocTestFinder().find(PUBLIC[name], name) if test.examples]
    assert found or issubclass(PUBLIC[name], Exception)
    for test in found:
        assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=attrgetter("name"))
def test_links_lead_somewhere(page):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)(.+?)\)", PAGES[page])):
        path = (page.parent / target).resolve() if target else page
        assert path.exists()
        if anchor:
            assert anchor in [
                re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"#+ (.*)", PAGES[path])
            ]


def test_the_reference_has_every_scenario_key_as_its_field_describes_it():
    assert runpy.run_path(ROOT / "docs/keys.py")["table"]() + "\n" in REFERENCE, "Run python docs/keys.py"
    assert set(known_keys()) | set(policy_names()) <= named_under("Scenario keys")


def test_the_reference_has_every_column():
    results = simulate({"charging.share": 0.5, "carriers.enabled": True, "side_deals.pooled": True}, "gate-log")
    on_roads = simulate({"hours": 1, "carriers.enabled": True}, "network")
    for run, name in [*product((results, on_roads), TABLES), (on_roads, "trips")]:
        assert set(getattr(run, name)) <= named_under(f"{name}.csv")
    assert set(results.summary) <= named_under("summary.json")
    compared = compare(load_scenario("paper"), {"hours": [1]}, replications=1, workers=1)
    own = set(compared.comparison) | set(compared.ranking) | set(compared.runs) - set(results.summary)
    assert own - {"hours"} <= named_under("What `compare` writes")


def test_the_reference_has_every_command_and_public_name():
    assert set(get_command(app).commands) <= named_under("Commands")
    assert set(PUBLIC) <= named_under("Python")
    assert all(f"| `{rule}` |" in PAGES[ROOT / "docs/theory.md"] for rule in rule_names())
