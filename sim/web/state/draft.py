"""All that a visitor has said. Every tab, link and download derives from it."""

import re
import shlex
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from platoonhub.scenarios import Scenario, ScenarioError, load_scenario
from platoonhub.scenarios.classify import with_kind_of_file
from platoonhub.scenarios.settings.arrivals import FILE_KINDS
from platoonhub.scenarios.settings.keys import parse_value, split_key
from platoonhub.scenarios.settings.loading import bundled_scenarios, settings_as_used, to_toml, with_overrides
from platoonhub.scenarios.settings.paths import FILE_KEYS

from ...hub.effects import overruled
from ...hub.registries import check_names
from .controls import Control, Form, label_of
from .files import ROLES, File, Files, role_of_key
from .start import StartingPoint
from .traffic import Reader

TRAFFIC_SECTIONS = ("arrivals", "network")
ADVICE_SETS = (
    "negotiation.rule",
    "negotiation.xi",
    "release.policy",
    "release.every_min",
    "release.quorum",
    "hindsight.",
    "side_deals.pooled",
    "compare.",
)
"""The page's values of these are for watching one run. Advice chooses them, or does without."""
SCENARIO, ADVISED, DROPPED = "scenario", "advised.", "dropped"
"""The words of a link's query, beside the keys that were typed."""


def load_bundled(name: str, overrides: dict[str, Any] | None = None) -> Scenario:
    """Load a bundled scenario by its path, since a file of that name in the working folder would come first."""
    return load_scenario(str(resources.files("platoonhub.scenarios") / "bundled" / f"{name}.toml"), overrides)


class Draft:
    """Four layers, each over the last: a scenario's `name`, the `files`, the `typed` values and the `advised` ones.

    The rest is derived from those, by `_read_files` and `_fill_in`.

    Attributes:
        in_use: The file of each role. It is the latest, unless that is `refused`.
        untyped: The scenario with those files.
        scenario: That with the advised and typed values, but for those in `errors`.
        problem: Why it cannot run even so, or "".
        found: What `inspect` would say of the latest files, also of one that is refused.
    """

    def __init__(self, start: StartingPoint) -> None:
        self.start, self.files, self._reader = start, Files(), Reader(start)
        self.choose_scenario(start.name)

    @property
    def names(self) -> list[str]:
        """The scenarios to choose from."""
        return list(dict.fromkeys([self.start.name, *bundled_scenarios()]))

    @property
    def title(self) -> str:
        """What results are called: the dropped traffic's name, or else the scenario's."""
        return self.in_use["traffic"].name if "traffic" in self.in_use else self.name

    @property
    def can_run(self) -> bool:
        """Whether every value was taken, and the traffic was read."""
        return not self.errors and not self.problem

    @property
    def can_advise(self) -> bool:
        """Whether it can run, and no doubt would withhold the advice."""
        return self.can_run and not (self.arrivals and self.arrivals.reading.may_be_misread)

    @property
    def query(self) -> str:
        """The draft as a link's query, with only what differs from the server's own starting point."""
        parts = {SCENARIO: self.name} if self.name != self.start.name else {}
        parts |= {key: text for key, text in self.typed.items() if key in self.taken}
        parts |= {ADVISED + key: text for key, text in self.advised.items() if key in self.taken}
        if self.files.dropped:
            parts[DROPPED] = "file"
        elif self.files.settled({}):
            parts[DROPPED] = "reading"
        return urlencode(parts)

    def value_in(self, control: Control) -> str:
        """Return what a control holds now."""
        return (self.typed | self.advised).get(control.key, control.shown)

    def label_of(self, key: str) -> str:
        """Return what the page calls a key."""
        return label_of(key, self.scenario.report.currency)

    def differs_from(self, running: Scenario) -> bool:
        """Return whether a reset would change the run."""
        return bool(self.errors) or settings_as_used(self.scenario) != settings_as_used(running)

    def export(self, scenario: Scenario | None = None) -> bytes:
        """Return the draft's scenario as a file, or another on the same files."""
        return to_toml(self.files.portable(scenario or self.scenario)).encode()

    def choose_scenario(self, name: str) -> None:
        """Take all settings from one of `names`. The dropped files stay."""
        if name not in self.names:
            return
        self.name = name
        self._named = self.start.scenario if name == self.start.name else load_bundled(name)
        self.typed: dict[str, str] = {}
        self.advised: dict[str, str] = {}
        self.in_use: dict[str, File] = {}
        self.files.forget_own()
        self._read_files()

    def type_values(self, typed: dict[str, str]) -> None:
        """Enter text in the controls of these keys."""
        self.typed |= typed
        self.advised = {key: text for key, text in self.advised.items() if key not in typed}
        self._fill_in()

    def forget_typed(self, *keys: str) -> None:
        """Take back what was typed for these keys."""
        self.typed = {key: text for key, text in self.typed.items() if key not in keys}
        self._fill_in()

    def set_advised(self, advised: dict[str, str]) -> None:
        """Put these texts in place of the advised ones."""
        self.advised = advised
        self._fill_in()

    def follow_advice(self, recommended: Scenario) -> None:
        """Fill in a recommended scenario's values. Of the typed ones, it covers only those that advice chooses."""
        held = {control.key: control.shown for control in Form(self.untyped, {}).controls} | self.typed
        advised = {}
        for control in Form(recommended, {}).controls:
            is_open = control.key not in self.typed or control.key.startswith(ADVICE_SETS)
            if is_open and control.shown != held.get(control.key):
                advised[control.key] = control.shown
        self.set_advised(advised)

    def add_files(self, paths: Sequence[Path]) -> None:
        """Take over the files of one drop."""
        self.files.add(paths, self.in_use)
        self._read_files()

    def remove_file(self, number: int) -> None:
        """Delete a file. Any that it replaced is used again."""
        if file := self.files.numbered(number):
            self.files.remove(file)
            self._read_files()

    def set_kind(self, number: int, kind: str) -> None:
        """Say what a file holds: a kind of traffic, or one of a network's roles."""
        file = self.files.numbered(number)
        if file and kind in FILE_KINDS:
            self.files.give_role(file, "traffic")
            file.settled["arrivals.kind"] = kind
        elif file and kind in ROLES:
            self.files.give_role(file, kind)
        self._read_files()

    def settle_reading(self, settings: dict[str, Any]) -> None:
        """Say how the latest files are to be read. None takes a setting back."""
        latest = self.files.latest
        for key in settings:
            parts = split_key(key)
            if parts != ["report", "currency"] and (parts[0] not in TRAFFIC_SECTIONS or len(parts) < 2):
                raise ScenarioError("Only keys under arrivals and network say how a file is read.")
            if ".".join(parts[:2]) in FILE_KEYS:
                raise ScenarioError("The page opens no path. Drop the file on it, and choose its role in the list.")
        with_overrides(self._named, self.files.overrides(latest) | settings)  # A mistake is refused before it is kept.
        for key, value in settings.items():
            settled = self.files.settled_for(role_of_key(key), latest)
            settled[key] = value
            if value is None:
                del settled[key]
        self._read_files()

    def settle_typed(self, text: str) -> None:
        """Settle KEY = VALUE, as a finding's sentence has it, or as a terminal prints it for a choice."""
        assignments = [re.sub(r"^set\s+", "", text.strip(), flags=re.IGNORECASE)]
        if re.match(r"\s*--set\s", text) and text.count('"') % 2 == 0:
            lexer = shlex.shlex(text, posix=True)
            lexer.whitespace_split, lexer.quotes, lexer.commenters = True, '"', ""
            assignments = [word for word in lexer if word != "--set"]
        settings = {}
        for assignment in assignments:
            key, equals, value = assignment.partition("=")
            if not equals:
                raise ScenarioError("Write a key and its value, as in arrivals.date_order = dmy")
            settings[".".join(split_key(key))] = parse_value(re.sub(r"""(?<=[\w"\]])\.$""", "", value))
        self.settle_reading(settings)

    def close(self) -> None:
        """Remove the dropped files."""
        self.files.close()

    def _with_files(self, chosen: dict[str, File]) -> Scenario:
        scenario = with_overrides(self._named, self.files.overrides(chosen))
        return with_kind_of_file(scenario) if chosen else scenario

    def _can_be_read(self, chosen: dict[str, File], role: str) -> bool:
        """Return whether the file of one role can be read. A network's files do not answer for its trips."""
        scenario = self._with_files(chosen)
        if role != "traffic":
            scenario = with_overrides(scenario, {"arrivals": {}})
        return not self._reader.read(scenario).is_refused

    def _read_files(self) -> None:
        """Choose the files in use. One that cannot be read does not replace one that can.

        Nor do new trips take the old ones' place while the roads that came with them are refused.
        """
        chosen = self.files.latest
        self.refused: list[File] = []
        for role in ROLES:
            earlier = self.files.before(chosen[role]) if role in chosen else None
            if earlier is None:
                continue
            is_held_up = any(file.drop == chosen[role].drop for file in self.refused)
            is_at_fault = not self._can_be_read(chosen, role) and self._can_be_read(chosen | {role: earlier}, role)
            if is_held_up or is_at_fault:
                self.refused.append(chosen[role])
                chosen[role] = earlier
        if chosen != self.in_use:
            self.advised = {}
        self.in_use = {role: chosen[role] for role in ROLES if role in chosen}
        self.untyped = self._with_files(chosen)
        self._of_refused = self._reader.read(self._with_files(self.files.latest)).found if self.refused else None
        self._fill_in()

    def _fill_in(self) -> None:
        """Enter the values in the controls, and read the traffic that they give."""
        form = Form(self.untyped, self.typed | self.advised)
        self.scenario, self.controls, self.taken, self.errors = form.scenario, form.controls, form.taken, form.errors
        traffic = self._reader.read(self.scenario)
        self.arrivals, self.found = traffic.arrivals, self._of_refused or traffic.found
        self.problem = self.files.hide_folder(traffic.problem)
        try:
            check_names(self.scenario)
        except ScenarioError as error:
            self.problem = self.problem or str(error)
        if self.arrivals:
            idle = overruled(self.scenario, self.arrivals).keys() - self.errors.keys()
            self.controls = [control for control in self.controls if control.key not in idle]
