"""`platoonhub settle`."""

from collections.abc import Sequence
from operator import attrgetter
from pathlib import Path

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.settings.keys import known_keys
from platoonhub.scenarios.settings.loading import input_files, with_overrides
from platoonhub.scenarios.traffic.files.platoons import read_platoons

from ..hub.effects import idle_settings
from ..hub.records.driven import pay
from ..hub.records.settlement import settlement_of
from ..hub.registries import check_names
from ..report.folder import OutputFolder
from ..report.run.answer import MISREAD
from ..report.settlement import answer
from ..report.tables import write_csv
from .inputs import Inputs
from .terminal import say, say_reading

_USED = (
    "route.",
    "energy.",
    "own",
    *(f"fleet.{kind}_saving" for kind in ("et", "fpt")),
    *(f"negotiation.{name}" for name in ("rule", "xi", "players")),
    *(f"arrivals.{name}" for name in ("file", "sheet", "encoding", "decimal", "columns.", "where", "types", "skip_")),
)


def settle(file: str, rule: str | None, assignments: Sequence[str], plugins: Sequence[Path], out: Path | None) -> None:
    defaults = Scenario()
    scenario = Inputs("day", None, [f"negotiation.rule={defaults.negotiation.rule}", *assignments], plugins).load()
    scenario = with_overrides(scenario, {"arrivals.file": file, "negotiation.rule": rule or scenario.negotiation.rule})
    check_names(scenario)
    trucks, reading = read_platoons(scenario)
    driven = pay(trucks, scenario)
    settlement = settlement_of(driven.trucks)
    tables = {"trucks.csv": driven.trucks, "settlement.csv": settlement}
    path = out or Path("outputs", f"{Path(file).stem}-settle")
    with OutputFolder(path, "settle", tables, input_files(scenario)).writing() as staging:
        for name, table in tables.items():
            write_csv(table, staging / name)
    say_reading(reading, _idle(scenario, defaults))
    say(*[MISREAD] * bool(reading.doubts), *answer(driven, settlement, scenario))
    say("", f"Settlement: {path / 'settlement.csv'}")


def _idle(scenario: Scenario, defaults: Scenario) -> list[str]:
    unused = [key for key in known_keys() if not key.startswith(_USED)]
    return [
        *(sentence for sentence in idle_settings(scenario) if sentence.startswith(("negotiation.xi", "own."))),
        *(
            f"{key} has no effect on platoons that have already driven."
            for key in unused
            if attrgetter(key)(scenario) != attrgetter(key)(defaults)
        ),
    ]
