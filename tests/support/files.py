"""Reading a file as `--arrivals` does, and settling its doubts as a user would."""

import shlex

from platoonhub.sim.cli.inputs import Inputs
from platoonhub.sim.report.inspection import inspect_file


def inspected(folder, content, flags="", name="gate.csv"):
    """`content` is text, bytes, or a list of lines. `flags` are as typed in a shell."""
    content = "\n".join(content) if isinstance(content, list) else content
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return inspect_file(Inputs("day", str(path), [word for word in shlex.split(flags) if word != "--set"], []).load())


def open_questions(found):
    """The error and the doubts that withhold advice."""
    return [doubt for doubt in [found.error, *found.doubts] if doubt and doubt.withholds_advice]


def sure(found):
    """The trucks and the period of a file that was read without a doubt."""
    assert not open_questions(found), str(open_questions(found)[0])
    return found.trucks, *(moment.removesuffix(":00") if "-" in moment else moment for moment in found.period)


def flags_for(found, meaning):
    """The flags that a message offers, where the choice's words or settings have this text."""
    offered = [choice for doubt in filter(None, [found.error, *found.doubts]) for choice in doubt.choices]
    return next(choice.flags for choice in offered if meaning in str(choice))
