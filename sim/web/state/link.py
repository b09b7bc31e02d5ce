"""The screen as the query of a link, and back. A link chooses among the scenarios and controls that the page offers."""

from urllib.parse import parse_qsl, urlencode

from platoonhub.scenarios.reading import listed

from .draft import ADVISED, DROPPED, SCENARIO, Draft
from .session import Session
from .start import StartingPoint

_SECOND_RULE, _RUN = "second_rule", "run"
_LONGEST = 100


def query_of(draft: Draft, session: Session) -> str:
    """Return the draft's query. Until a reset, it holds that of the run on the screen too."""
    more = {}
    if session.chosen_rule:
        more[_SECOND_RULE] = session.chosen_rule
    if session.query != draft.query and draft.differs_from(session.settings):
        more[_RUN] = session.query
    return "&".join(filter(None, [draft.query, urlencode(more)]))


def open_link(query: str, start: StartingPoint) -> tuple[Draft, Session, str]:
    """Return a visitor's settings and run, and sentences on what they lack of the link."""
    given = dict(parse_qsl(query, keep_blank_values=True))
    second_rule, of_the_run = given.pop(_SECOND_RULE, "")[:_LONGEST], given.pop(_RUN, None)
    draft, sentences = _open_draft(given, start)
    running = draft
    if of_the_run is not None:
        running, _ = _open_draft(dict(parse_qsl(of_the_run, keep_blank_values=True)), start)
    session = Session(start)
    if running.differs_from(start.scenario):
        session.restart(running)
        if session.message:
            sentences.append(f"This is not the link's run. {session.message}")
    if second_rule:
        session.compare_with(second_rule)
        sentences.append(session.message)
    session.message = ""
    return draft, session, " ".join(filter(None, sentences))


def _open_draft(query: dict[str, str], start: StartingPoint) -> tuple[Draft, list[str]]:
    """Return the draft of a query, and a sentence for each part that was not taken."""
    given = {key[:_LONGEST]: value[:_LONGEST] for key, value in query.items()}
    dropped, draft = given.pop(DROPPED, None), Draft(start)
    if given.get(SCENARIO) in draft.names:
        draft.choose_scenario(given.pop(SCENARIO))
    typed = {key: text for key, text in given.items() if not key.startswith(ADVISED)}
    advised = {key.removeprefix(ADVISED): text for key, text in given.items() if key not in typed}
    draft.type_values(typed)
    if dropped != "file":  # Advice belongs to its file.
        draft.set_advised(advised)
    sentences = [f"The link's {key} was not taken. {error}" for key, error in draft.errors.items()]
    offered = {control.key for control in draft.controls}
    if unknown := [key for key in typed if key not in offered]:
        sentences.append(f"Not taken from the link, since the page offers no such choice here: {listed(unknown)}.")
    not_taken = [*unknown, *draft.errors]
    draft.set_advised({key: text for key, text in draft.advised.items() if key in draft.taken})
    draft.forget_typed(*not_taken)
    if dropped == "file":
        sentences.append("This is the scenario's own traffic. A link does not carry a dropped file: drop it again.")
    elif dropped:
        sentences.append("A link does not carry how the traffic's file is read: settle that again, under Traffic.")
    return draft, sentences
