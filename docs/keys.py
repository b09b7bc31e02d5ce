"""Write the table of scenario keys in reference.md, from their fields. Run it after changing one."""

import ast
import inspect
import re
from functools import cache
from itertools import pairwise
from operator import attrgetter
from pathlib import Path

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.settings.keys import FIELDS, known_keys

HEADER = "| Key | Default | Meaning |\n|---|---|---|\n"
EVERY_SECTION = Scenario(energy={})


@cache
def docstrings_in(section):
    """Return the docstring of each field. Pydantic could read them too, but would do so at every start."""
    statements = ast.parse(inspect.getsource(section)).body[0].body
    return {
        field.target.id: " ".join(after.value.value.split())
        for field, after in pairwise(statements)
        if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr)
    }


def help_of(key):
    """Return the docstring of the key's field or, for a file's column, of its section."""
    section, _, name = key.rpartition(".")
    owner = attrgetter(section)(EVERY_SECTION) if section else EVERY_SECTION
    if text := docstrings_in(type(owner)).get(name):
        return text
    if section.endswith(".columns"):
        return help_of(section)
    raise SystemExit(f"The field of {key} needs a docstring.")


def default_of(key):
    default = FIELDS[key].default
    if isinstance(default, bool):
        return str(default).lower()
    if isinstance(default, float):
        return f"{round(default, 4):g}"
    if isinstance(default, list):
        return ",".join(default)
    return "" if default in (None, {}) else str(default)


def table():
    """Return the table. Keys with the same default and help share a row."""
    rows = {}
    for key in known_keys():
        rows.setdefault((default_of(key), help_of(key)), []).append(f"`{key}`")
    lines = [f"| {', '.join(keys)} | {default} | {text} |\n" for (default, text), keys in rows.items()]
    return HEADER + "".join(lines).replace("|  |", "| |")


if __name__ == "__main__":
    page = Path(__file__).with_name("reference.md")
    page.write_text(re.sub(re.escape(HEADER) + r"(\|.*\n)+", lambda _: table(), page.read_text("utf-8")), "utf-8")
