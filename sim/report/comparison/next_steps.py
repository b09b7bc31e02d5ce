"""From advice to a dispatch list and a bill: recommended.toml, and the commands that take it."""

import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.settings.loading import to_toml
from platoonhub.sim.experiments.comparison import Comparison
from platoonhub.sim.experiments.handover import guesses_in_recommended

from ..page import Section, Table
from ..sentences import Sentences

say = Sentences(__file__)

RECOMMENDED = "recommended.toml"
NEXT = "Next, list who leaves with whom, and bill those platoons or the ones that really drove:"


def recommended_text(result: Comparison, scenario: Scenario) -> str:
    """Return recommended.toml, which opens by saying which of its values are guesses."""
    guesses = {key: middle for key, middle in guesses_in_recommended(result).items() if middle is not None}
    comments = [say("what_it_is"), say("still_guessed", guesses), *(f"  {key}" for key in guesses)]
    return "".join(f"# {comment}\n" for comment in comments if comment) + "\n" + to_toml(scenario)


def next_commands(folder: Path, plugins: Sequence[Path] = ()) -> list[str]:
    """Return the command that runs the folder's recommended scenario, and the one that bills that run's platoons."""
    scenario, run = folder / RECOMMENDED, folder / "run"
    commands = [
        ["platoonhub", "run", scenario, "--out", run],
        ["platoonhub", "settle", run / "trucks.csv", "--scenario", scenario, "--out", folder / "bill"],
    ]
    options = [f"--plugin={plugin}" for plugin in plugins]
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return [join([*map(str, words), *options]) for words in commands]


def next_block() -> Section:
    """Return the commands, as typed in the report's own folder."""
    rows = list(zip(["Who leaves with whom", "Who owes what"], next_commands(Path()), strict=True))
    return Section("next", "Next", [say("next")], table=Table(["", "In this folder"], rows, labels=2))
