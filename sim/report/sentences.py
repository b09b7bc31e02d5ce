"""Sentences that are written in templates, where a writer can read each one whole."""

import re
from functools import cached_property
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from platoonhub.scenarios.reading import counted

from .remedies import has_flags, how_to_set
from .words import eur, joined, make_up, measured, part_of, percent, some_of, two_figures

_ENVIRONMENT = Environment(undefined=StrictUndefined)
_ENVIRONMENT.filters |= {
    "counted": counted,
    "eur": eur,
    "joined": joined,
    "make_up": make_up,
    "measured": measured,
    "part_of": part_of,
    "percent": percent,
    "quoted": "“{}”".format,
    "short": "{:g}".format,
    "some_of": some_of,
    "tenths": "{:,.1f}".format,
    "two_figures": two_figures,
    "whole": "{:,.0f}".format,
}
_ENVIRONMENT.globals |= {"has_flags": has_flags, "how_to_set": how_to_set}
_BREAK_BEFORE_A_STOP = re.compile(r"\s*\n\s*(?=[.,;:](\s|$))")
_BREAK = re.compile(r"\s*\n\s*")


class Sentences:
    """The sentences of a module: for answer.py, the Jinja macros of templates/answer.jinja beside it.

    With `say = Sentences(__file__)`, `say("saved", summary)` fills in the macro `saved`. Its lines are joined into
    one, and it is "" where the macro has nothing to say. The text is plain: a page escapes it where it is shown.
    """

    def __init__(self, module_file: str) -> None:
        module = Path(module_file)
        self._path = module.parent / "templates" / f"{module.stem}.jinja"

    def __call__(self, name: str, /, *figures: Any, **named: Any) -> str:
        text = getattr(self._macros, name)(*figures, **named)
        return _BREAK.sub(" ", _BREAK_BEFORE_A_STOP.sub("", text)).strip()

    @cached_property
    def _macros(self) -> Any:
        return _ENVIRONMENT.from_string(self._path.read_text(encoding="utf-8")).module
