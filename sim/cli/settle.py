"""`platoonhub settle`."""

from collections.abc import Sequence
from pathlib import Path

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import counted
from platoonhub.scenarios.settings.keys import bears_on_bills, is_changed, known_keys
from platoonhub.scenarios.settings.loading import input_files, with_overrides
from platoonhub.scenarios.traffic.files.platoons import read_platoons

from ..hub.effects import idle_settings
from ..hub.game_of import rule_of
from ..hub.records.driven import goes_by_waiting, pay
from ..hub.records.settlement import settlement_of
from ..hub.registries import check_names
from ..report.folder import OutputFolder
from ..report.settlement import DOUBTED, answer, mark_doubted, terms
from ..report.statements import statements_of
from ..report.tables import unmarked, write_csv
from ..report.words import in_currency
from .inputs import Inputs
from .terminal import say, say_reading


def settle(file: str, rule: str | None, assignments: Sequence[str], plugins: Sequence[Path], out: Path | None) -> None:
    """Pay the platoons of a file by a rule, write the bills, and say who owes what."""
    scenario = Inputs("day", None, [f"negotiation.rule={Scenario().negotiation.rule}", *assignments], plugins).load()
    scenario = with_overrides(scenario, {"arrivals.file": file, "negotiation.rule": rule or scenario.negotiation.rule})
    check_names(scenario)
    trucks, reading = read_platoons(scenario)
    for name in ("truck", "carrier", "platoon"):  # The file may be one that platoonhub wrote.
        trucks[name] = list(map(unmarked, trucks[name].tolist()))
    driven = pay(trucks, scenario)
    settlement = settlement_of(driven.trucks)
    assert settlement is not None
    statements = statements_of(driven.trucks, settlement, scenario)
    tables = {"trucks.csv": driven.trucks, "settlement.csv": settlement, **statements}
    path = out or Path("outputs", f"{Path(file).stem}-settle")
    with OutputFolder(path, "settle", tables, input_files(scenario)).writing() as staging:
        for name, table in tables.items():
            write_csv(mark_doubted(table, reading.doubts), staging / name)

    say_reading(reading, _find_idle_settings(scenario))
    if reading.doubts:
        say(DOUBTED)
    with in_currency(scenario.report.currency):
        say(*answer(driven, settlement, scenario), "", *terms(trucks, scenario))
    say("", f"Settlement: {path / 'settlement.csv'}")
    if statements:
        say(f"{counted(len(statements), 'statement')}, one for each carrier: {path / 'statement-*.csv'}")


def _find_idle_settings(scenario: Scenario) -> list[str]:
    """Return a sentence for each setting that cannot change a bill."""
    rule = rule_of(scenario)
    sentences = [sentence for sentence in idle_settings(scenario) if sentence.startswith(("negotiation.xi", "own."))]
    for key in known_keys():
        if is_changed(key, scenario) and not bears_on_bills(key):
            sentences.append(f"{key} has no effect on platoons that have already driven.")
    if rule.sees_trucks and not goes_by_waiting(rule.name):
        sentences.append(f"The rule {rule.name} is given no trucks here, so it may pay otherwise than in a run.")
    return sentences
