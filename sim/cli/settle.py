"""`platoonhub settle`."""

from operator import attrgetter
from pathlib import Path

from platoonhub.scenarios import Scenario, ScenarioError, load_scenario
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
from ..report.settlement import DOUBTED, answer, mark_doubted, other_transfers, terms, terms_as_lines
from ..report.statements import statements_of
from ..report.tables import unmarked, write_csv
from ..report.words import in_currency, joined
from .inputs import Inputs
from .terminal import say, say_reading


def settle(file: str, inputs: Inputs, rule: str | None, out: Path | None) -> None:
    """Pay the platoons of a file by the terms of a scenario, write the bills, and say who owes what."""
    chosen = {"negotiation.rule": rule} if rule else {}
    agreed = _read_terms(inputs.source, inputs.given_keys | chosen.keys())
    scenario = inputs.load(lambda overrides: with_overrides(agreed, overrides | chosen | {"arrivals.file": file}))
    check_names(scenario)
    trucks, reading = read_platoons(scenario, agreed)
    for name in ("truck", "carrier", "platoon"):  # The file may be one that platoonhub wrote.
        trucks[name] = list(map(unmarked, trucks[name].tolist()))
    driven = pay(trucks, scenario)
    settlement = settlement_of(driven.trucks)
    assert settlement is not None
    statements = statements_of(driven.trucks, settlement, scenario)
    with in_currency(scenario.report.currency):
        sentences, its_terms = answer(driven, settlement, scenario), terms(trucks, scenario)
    tables = {"trucks.csv": driven.trucks, "settlement.csv": settlement, "terms.csv": its_terms, **statements}
    path = out or Path("outputs", f"{Path(file).stem}-settle")
    with OutputFolder(path, "settle", tables, input_files(scenario)).writing() as staging:
        for name, table in tables.items():
            write_csv(mark_doubted(table, reading.doubts), staging / name)

    say_reading(reading, _find_idle_settings(scenario, inputs.given_keys))
    if reading.doubts:
        say(DOUBTED)
    say(*sentences, *other_transfers(trucks, driven), "", *terms_as_lines(its_terms, inputs.source))
    say("", f"Settlement: {path / 'settlement.csv'}")
    if statements:
        say(f"{counted(len(statements), 'statement')}, one for each carrier: {path / 'statement-*.csv'}")


def _read_terms(source: str, given: set[str]) -> Scenario:
    """Return the keys of a scenario that bear on bills, but for its `arrivals`, which describe other traffic.

    A key that it varies or guesses is no term to bill by, so it must be among those `given`. "" is no scenario.
    """
    if not source:
        return Scenario()
    scenario = load_scenario(source)
    keys = [key for key in known_keys() if bears_on_bills(key) and not key.startswith("arrivals.")]
    asked = [*scenario.compare.vary, *scenario.compare.uncertain]
    if still_open := [key for key in asked if key not in given and (key in keys or key.startswith("own."))]:
        raise ScenarioError(
            f"{source} varies or guesses {joined(still_open)}, and a bill needs one value of each. Give the "
            "recommended.toml that `advise` wrote, or add --set KEY=VALUE."
        )
    settings = {key: attrgetter(key)(scenario) for key in keys if is_changed(key, scenario)}
    if scenario.energy is not None:
        settings = {"energy": {}} | settings
    # The hub's limit says nothing of what really drove, so it may only raise the size that is doubted.
    settings["route.max_platoon"] = max(scenario.route.max_platoon, Scenario().route.max_platoon)
    return with_overrides(Scenario(), settings)


def _find_idle_settings(scenario: Scenario, given: set[str]) -> list[str]:
    """Return a sentence for each setting that was `given`, and cannot change a bill."""
    rule = rule_of(scenario)
    sentences = [sentence for sentence in idle_settings(scenario) if sentence.startswith(("negotiation.xi", "own."))]
    sentences = [sentence for sentence in sentences if sentence.partition(" ")[0] in given]
    for key in known_keys():
        if is_changed(key, scenario) and not bears_on_bills(key):
            sentences.append(f"{key} has no effect on platoons that have already driven.")
    if rule.sees_trucks and not goes_by_waiting(rule.name):
        sentences.append(f"The rule {rule.name} is given no trucks here, so it may pay otherwise than in a run.")
    return sentences
