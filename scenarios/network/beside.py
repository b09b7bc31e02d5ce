"""The files that GMNS keeps beside its links, which no key names."""

import re
from contextlib import suppress
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from ..reading import UnsettledError
from ..settings.arrivals import Arrivals
from ..settings.network import Network
from ..tables.opening import open_table
from ..tables.table import Table
from ..tables.vocabulary import LENGTHS, SPEEDS, Unit, plain, unit_in
from .access import UseGroups


class Config(NamedTuple):
    """The units of config.csv, the groups of use_group.csv, and the hashes of those files."""

    length: Unit | None = None
    speed: Unit | None = None
    use_groups: UseGroups = MappingProxyType({})
    digests: tuple[str, ...] = ()


def beside(path: str, kind: str, other: str) -> str | None:
    """Return the GMNS file of the `other` kind in the same folder: `node.csv` or `a_nodes.csv` for `a_links.csv`."""
    name = Path(path).name.casefold()
    with suppress(OSError):
        files = {file.name.casefold(): file for file in Path(path).parent.iterdir() if file.is_file()}
        for wanted in (name.replace(kind, other), re.sub(f"{kind}s", other, name), f"{other}.csv"):
            if wanted != name and wanted in files:
                return str(files[wanted])
    return None


def read_config(links_path: str, has_uses: bool) -> Config:
    """Return what the files beside a file of links say. Only links that have uses need the groups of those."""
    config = Config()
    if table := _open_beside(links_path, "config"):
        length, speed = _first_cell(table, "long_length"), _first_cell(table, "speed")
        speed_unit = next((unit for unit in SPEEDS if re.fullmatch(unit.words, plain(speed))), None)
        if speed and not speed_unit:
            raise table.error("speed-unit", f"'{speed[:80]}' is no known unit of speed. Write mph or kph.")
        config = Config(length=unit_in(length, LENGTHS), speed=speed_unit, digests=(table.digest,))
    if has_uses and (table := _open_beside(links_path, "use_group")):
        names, uses = table.require("use_group").texts, table.require("uses").texts
        groups = dict(zip(map(plain, names), uses, strict=True))
        config = config._replace(use_groups=groups, digests=(*config.digests, table.digest))
    return config


def _open_beside(links_path: str, name: str) -> Table | None:
    path = beside(links_path, "link", name)
    try:
        return open_table("config", Arrivals(file=path), Network()) if path else None
    except UnsettledError as error:
        if error.finding.code == "no-rows":  # A template that was never filled in says nothing.
            return None
        raise


def _first_cell(table: Table, name: str) -> str:
    column = table.find(name)
    return column.sample[0] if column and column.sample else ""
