"""The draft as the query of a link, and back. A link chooses among the scenarios and controls that the page offers."""

from urllib.parse import parse_qsl, urlencode

from platoonhub.scenarios.reading import listed

from .draft import Draft
from .session import Session
from .start import StartingPoint

_SCENARIO, _SECOND_RULE, _DROPPED = "scenario", "second_rule", "dropped"
_LONGEST = 100


def query_of(draft: Draft, second_rule: str | None) -> str:
    """Return a link's query, with only what differs from the server's own starting point."""
    parts = {_SCENARIO: draft.name} if draft.name != draft.start.name else {}
    parts |= draft.changes
    if second_rule:
        parts[_SECOND_RULE] = second_rule
    if draft.upload or draft.settled:
        parts[_DROPPED] = "file" if draft.upload else "reading"
    return urlencode(parts)


def open_link(query: str, start: StartingPoint) -> tuple[Draft, Session, str]:
    """Return a visitor's settings and run, and sentences on what they lack of the link."""
    given = {key[:_LONGEST]: value[:_LONGEST] for key, value in parse_qsl(query, keep_blank_values=True)}
    second_rule, dropped = given.pop(_SECOND_RULE, None), given.pop(_DROPPED, None)
    draft, session = Draft(start), Session(start)
    sentences = _take_settings(given, draft)
    if draft.differs_from(start.scenario):
        session.restart(draft)
        if session.message:
            sentences.append(f"This is not the link's run. {session.message}")
    if second_rule:
        session.compare_with(second_rule)
        sentences.append(session.message)
    if dropped == "file":
        sentences.append("This is the scenario's own traffic. A link does not carry a dropped file: drop it again.")
    elif dropped:
        sentences.append("A link does not carry how the traffic's file is read: settle that again, under Traffic.")
    session.message = ""
    return draft, session, " ".join(filter(None, sentences))


def _take_settings(given: dict[str, str], draft: Draft) -> list[str]:
    """Enter the link's values in the draft, and return a sentence for each that was not taken."""
    if given.get(_SCENARIO) in draft.names:
        draft.choose_scenario(given.pop(_SCENARIO))
    draft.type_values(given)
    offered = {control.key for control in draft.controls}
    sentences = [f"The link's {key} was not taken. {error}" for key, error in draft.errors.items()]
    unknown = [key for key in given if key not in offered]
    if unknown:
        sentences.append(f"Not taken from the link, since the page offers no such choice here: {listed(unknown)}.")
    draft.typed = {}
    draft.type_values(draft.changes)
    return sentences
