"""Which scenario key names each of the files that a user hands over together."""

import os
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .classify import score_kinds
from .errors import ScenarioError
from .network.files import beside
from .settings.arrivals import Arrivals
from .tables.fields import KINDS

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
    kind = max(scores, key=scores.__getitem__)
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


def keys_for_files(paths: Sequence[str], given: Collection[str] = ()) -> dict[str, str]:
    """Return the keys that name these files, each by its role.

    A file alone is the traffic if the keys that are `given` say how to read traffic.
    A file of GMNS's nodes or units stands for the links beside it too.
    """
    if len(paths) == 1 and any(key.startswith("arrivals.") for key in given) and "arrivals.file" not in given:
        return {"arrivals.file": paths[0]}
    taken = [role for role, key in FILE_KEYS_BY_ROLE.items() if key in given]
    files = assign_roles({path: guess_file(path) for path in paths}, taken)
    for role, word in (("hubs", "node"), ("config", "config")):
        if role in files and "roads" not in [*files, *taken]:
            links = beside(files[role], word, "link")
            if links is None:
                raise ScenarioError(
                    f"{files[role]} was taken for a network's {role}, which go with its roads. Name that file too. "
                    "If it is traffic, give it as --set arrivals.file."
                )
            files["roads"] = links
    return {FILE_KEYS_BY_ROLE[role]: path for role, path in files.items() if role in FILE_KEYS_BY_ROLE}
