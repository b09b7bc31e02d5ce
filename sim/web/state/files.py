"""The files that a visitor has dropped, each with its role and what was settled about reading it."""

import os
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.roles import FILE_KEYS_BY_ROLE, Guess, assign_roles, guess_file

ROLES = ("roads", "config", "hubs", "traffic")
_OF_HUBS = ("network.columns.hub", "network.columns.x", "network.columns.y")


@dataclass(eq=False)
class File:
    """A dropped file. `guess` is what it looked like, and its `role` follows from that while it `is_guessed`.

    The files that came together have the same `drop`.
    """

    number: int
    drop: int
    name: str
    guess: Guess
    role: str
    is_guessed: bool = True
    settled: dict[str, Any] = field(default_factory=dict)


def role_of_key(key: str) -> str:
    """Return the role of the file of which a key says how it is read."""
    if key in _OF_HUBS:
        return "hubs"
    return "roads" if key.startswith("network.") else "traffic"


class Files:
    """The `dropped` files, from the first to the latest.

    Some readers look for one file beside another. So each set of files that is read has a folder of links to them,
    which is named by their numbers.
    """

    def __init__(self) -> None:
        self.dropped: list[File] = []
        self._numbers = count(1)
        self._settled_without_a_file: dict[str, dict[str, Any]] = defaultdict(dict)

    @property
    def latest(self) -> dict[str, File]:
        """The latest file of each role that has one."""
        return {file.role: file for file in self.dropped}

    def before(self, file: File) -> File | None:
        """Return the file that this one is to replace."""
        earlier = self.dropped[: self.dropped.index(file)]
        return next((other for other in reversed(earlier) if other.role == file.role), None)

    def numbered(self, number: int) -> File | None:
        """Return the file of this number, unless it has been removed."""
        return next((file for file in self.dropped if file.number == number), None)

    def settled_for(self, role: str, chosen: dict[str, File]) -> dict[str, Any]:
        """Return what is settled for the chosen file of a role, or else for the scenario's own."""
        return chosen[role].settled if role in chosen else self._settled_without_a_file[role]

    def settled(self, chosen: dict[str, File]) -> dict[str, Any]:
        """Return all that is settled for these files in these roles."""
        return {
            key: value
            for role in ROLES
            for key, value in self.settled_for(role, chosen).items()
            if role_of_key(key) == role
        }

    def add(self, paths: Sequence[Path], in_use: dict[str, File]) -> None:
        """Take over the files of one drop. Of their roles' earlier files, only those `in_use` stay behind them."""
        guesses = {path.name: guess_file(path) for path in paths}
        roles = {name: role for role, name in assign_roles(guesses).items()}
        drop = next(self._numbers)
        for path in paths:
            file = File(next(self._numbers), drop, path.name, guesses[path.name], roles[path.name])
            for earlier in self.dropped:
                if (earlier.name, earlier.guess.role) == (file.name, file.guess.role):  # It has been corrected.
                    file.role, file.is_guessed, file.settled = earlier.role, earlier.is_guessed, dict(earlier.settled)
            (self._folder / str(file.number)).mkdir()
            path.replace(self._folder / str(file.number) / file.name)
            self.dropped.append(file)
        for file in list(self.dropped):
            is_replaced = file.drop != drop and self.latest[file.role].drop == drop
            if is_replaced and file is not in_use.get(file.role):
                self.remove(file)

    def give_role(self, file: File, role: str) -> None:
        """Make a file the latest of this role."""
        file.role, file.is_guessed = role, False
        self.dropped.remove(file)
        self.dropped.append(file)

    def remove(self, file: File) -> None:
        """Delete a file."""
        self.dropped.remove(file)
        for folder in list(self._folder.iterdir()):
            if str(file.number) in folder.name.split("-"):
                shutil.rmtree(folder)

    def forget_own(self) -> None:
        """Forget what was settled for a scenario's own files."""
        self._settled_without_a_file.clear()

    def overrides(self, chosen: dict[str, File]) -> dict[str, Any]:
        """Return the settings that read these files. What a scenario says of its own files does not hold for them."""
        overrides: dict[str, Any] = {}
        if "traffic" in chosen:
            overrides["arrivals"] = {}
        if "roads" in chosen:  # The last two are for one hub, and a network has no control to end them.
            overrides |= {"network": {}, "hindsight": None, "side_deals": None}
        for role, path in self._gather(chosen).items():
            if role in FILE_KEYS_BY_ROLE:
                overrides[FILE_KEYS_BY_ROLE[role]] = str(path)
        return overrides | self.settled(chosen)

    def portable(self, scenario: Scenario) -> Scenario:
        """Return the scenario with its dropped files looked for beside its own, since these copies will be gone."""
        for key in FILE_KEYS_BY_ROLE.values():
            section, name = key.split(".")
            keys = getattr(scenario, section)
            if path := getattr(keys, name):
                scenario = scenario.model_copy(update={section: keys.model_copy(update={name: self.hide_folder(path)})})
        return scenario

    def hide_folder(self, text: str) -> str:
        """Return a message without the server's paths to the files."""
        if self.dropped:
            for folder in self._folder.iterdir():
                text = text.replace(f"{folder}{os.sep}", "")
        return text

    def close(self) -> None:
        """Delete all files."""
        if "_temporary" in vars(self):
            self._temporary.cleanup()

    @cached_property
    def _temporary(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix="platoonhub-upload-")

    @property
    def _folder(self) -> Path:
        return Path(self._temporary.name)

    def _gather(self, chosen: dict[str, File]) -> dict[str, Path]:
        """Return the paths of these files in one folder. They keep their names, by which messages call them."""
        paths: dict[str, Path] = {}
        for role in filter(chosen.__contains__, ROLES):
            file = chosen[role]
            folder = self._folder / "-".join(str(chosen[each].number) for each in ROLES if each in chosen)
            path = folder / file.name
            if any(file.name.casefold() == other.name.casefold() for other in paths.values()):
                path = folder / f"{role}-{file.name}"
            if not path.exists():
                folder.mkdir(exist_ok=True)
                path.hardlink_to(self._folder / str(file.number) / file.name)
            paths[role] = path
        return paths
