"""Which scenario key names each of the files that a user hands over together."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .classify import GUESSED_KIND, best_of, score_kinds
from .errors import ScenarioError
from .network.beside import beside
from .reading import Choice, Reading
from .settings.arrivals import Arrivals
from .settings.network import Network
from .tables.fields import KINDS
from .tables.opening import open_table

FILE_KEYS_BY_ROLE = {"roads": "network.roads", "hubs": "network.hubs", "traffic": "arrivals.file"}
"""GMNS's config.csv has no key: it is found by its name, beside the file of links."""
_CLOSE = 1


class Guess(NamedTuple):
    """A file's likeliest kind, and by how many points it leads the best kind of traffic."""

    kind: str
    lead: int

    @property
    def role(self) -> str:
        return "traffic" if KINDS[self.kind].section == "arrivals" else self.kind

    @property
    def may_be_trips(self) -> bool:
        """Whether it was taken for roads, though a list of trips with their lengths would look the same."""
        return self.kind == "roads" and self.lead <= _CLOSE


def guess_file(path: str | os.PathLike[str]) -> Guess:
    """Return what a file holds, by its format, its headers and its first rows."""
    scores = score_kinds(Arrivals(file=os.fspath(path)))
    kind = best_of(scores)
    traffic = [score for other, score in scores.items() if KINDS[other].section == "arrivals"]
    return Guess(kind, scores[kind] - max(traffic, default=-100))


def assign_roles(guesses: dict[str, Guess], taken: Collection[str] = ()) -> dict[str, str]:
    """Return the file of each role. Of two that look like roads, the less likely is the traffic.

    Args:
        guesses: Each file's guess, by its name.
        taken: The roles that other files have.
    """
    files: dict[str, str] = {}
    for name in sorted(guesses, key=lambda name: -guesses[name].lead):
        role = guesses[name].role
        if role == "roads" and (role in files or role in taken):
            role = "traffic"
        if role in files:
            raise ScenarioError(
                f"{files[role]} and {name} both look like {role}. Give one file of traffic and, for a network, one of "
                "roads and one of hubs."
            )
        files[role] = name
    return files


class Sorting(NamedTuple):
    """The keys that name some files, what was guessed on the way, and whether the traffic is platoons that drove."""

    keys: dict[str, str]
    reading: Reading
    is_a_bill: bool


def sort_files(paths: Sequence[str], given: Mapping[str, Any]) -> Sorting:
    """Find the role of each file that none of the `given` keys names.

    A file alone is the traffic if those keys say how to read traffic.
    """
    taken = {role: given[key] for role, key in FILE_KEYS_BY_ROLE.items() if key in given}
    guesses = {path: guess_file(path) for path in paths if path not in taken.values()}
    if len(paths) == len(guesses) == 1 and "traffic" not in taken and any(k.startswith("arrivals.") for k in given):
        files = {"traffic": paths[0]}
    else:
        files = assign_roles(guesses, taken)
    reading = Reading()
    for role, path in files.items():
        if role == "roads" and guesses[path].may_be_trips and "traffic" not in files | taken:
            reading.doubt(
                GUESSED_KIND,
                f"{Path(path).name} was taken for roads, but its rows could be trips with their distances. "
                "As trips, they need a time or a weight too.",
                Choice("If they are roads", {"network.roads": path}),
                Choice("If they are trips", {"arrivals.file": path}),
            )
        elif role in ("roads", "hubs"):
            key = FILE_KEYS_BY_ROLE[role]
            reading.note(GUESSED_KIND, f"{Path(path).name} was taken for {role}, as a guess. {key} overrules that.")
    for role in files.keys() & {"hubs", "config"}:
        if "roads" not in files | taken:
            files["roads"] = _roads_beside(files[role], role)
    is_a_bill = list(files) == ["traffic"] and guesses[files["traffic"]].kind == "platoons"
    keys = {FILE_KEYS_BY_ROLE[role]: path for role, path in files.items() if role in FILE_KEYS_BY_ROLE}
    return Sorting(keys, reading, is_a_bill and "arrivals.kind" not in given and not taken)


def _roads_beside(path: str, role: str) -> str:
    """Return the file of links that GMNS's nodes or units stand for. Without one, say what the file was taken for."""
    if links := beside(path, "node" if role == "hubs" else "config", "link"):
        return links
    table = open_table(role, Arrivals(file=path), Network())
    for name in table.kind.required:
        if not table.candidates(name) and table.misspelt(name):
            raise table.lacks(name)
    raise ScenarioError(
        f"{path} was taken for a network's {role}, which go with its roads. Name that file too. "
        "If it is traffic, name it with --set arrivals.file."
    )
