"""The report's tables of trucks by type, destination and carrier."""

from collections.abc import Iterator

import pandas as pd

from platoonhub.sim.hub import Results
from platoonhub.sim.hub.records.summary import WORSE_OFF_EUR

from ..page import Section, Table
from ..words import eur, percent
from .sharing import changing_hands
from .trips import by_truck

_MOST_ROWS = 40


def breakdowns(results: Results) -> Iterator[Section]:
    """By destination and by carrier, where there are several."""
    if (count := results.trucks["destination"].nunique()) > 1:
        yield Section("destination", "By destination", _shown(count, "trucks"), table=breakdown(results, "destination"))
    settlement = results.settlement
    if settlement is not None and len(settlement) > 1:
        text = (
            "A carrier's followers save energy on the road. Its payoff is its share of what the platoons saved, so it "
            f"receives or owes the difference. {changing_hands(settlement)}"
        )
        table = breakdown(results, "carrier", settlement.set_index("carrier"))
        yield Section("carrier", "By carrier", [text, *_shown(len(settlement), "settlement")], table=table)


def breakdown(results: Results, column: str, settlement: pd.DataFrame | None = None) -> Table:
    trucks = by_truck(results)
    groups = (
        trucks[["led", "wait_min", "payoff_eur", "change_eur", "net_eur"]]
        .assign(n=1, platooned=trucks["platooned"] > 0, worse_off=trucks["net_eur"] < WORSE_OFF_EUR)
        .groupby(trucks[column])
    )
    sums = groups.sum().sort_values("n", ascending=False, kind="stable")[:_MOST_ROWS]
    means = sums.div(sums["n"], axis=0)
    money = {"Payoff": sums["payoff_eur"].map(eur)} if settlement is None else accounts(settlement.loc[sums.index])
    columns = {
        column.capitalize(): [name or "(none)" for name in sums.index],
        "Trucks": sums["n"].map("{:,}".format),
        "Platoons led": sums["led"].map("{:,}".format),
        "In a platoon": means["platooned"].map(percent),
        "Mean wait": means["wait_min"].map("{:.1f} min".format),
        **money,
        "Against first offers": sums["change_eur"].map(eur),
        "Net a truck": means["net_eur"].map(eur),
        "Worse off": means["worse_off"].map(percent),
    }
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def accounts(settlement: pd.DataFrame) -> dict[str, pd.Series]:
    """A settlement's amounts as a reader sees them, by heading."""
    receives = settlement["receives_eur"]
    return {
        "Saved on the road": settlement["saved_eur"].map(eur),
        "Receives": receives.map(eur).where(receives > 0, ""),
        "Owes": receives.abs().map(eur).where(receives < 0, ""),
        "Payoff": settlement["payoff_eur"].map(eur),
    }


def _shown(count: int, file: str) -> list[str]:
    return [f"The {_MOST_ROWS} busiest of {count:,}; {file}.csv has them all."] * (count > _MOST_ROWS)
