"""The report's tables of trucks by type, destination and carrier."""

from collections.abc import Iterator

from platoonhub.sim.hub import Results
from platoonhub.sim.hub.records.legs import WORSE_OFF_EUR

from ..page import Section, Table
from ..sentences import Sentences
from ..words import eur, percent
from .sharing import changing_hands
from .trips import by_truck

say = Sentences(__file__)
_MOST_ROWS = 40


def breakdowns(results: Results) -> Iterator[Section]:
    """Yield the tables by destination and by carrier, where there are several."""
    destinations = results.trucks["destination"].nunique()
    if destinations > 1:
        table = breakdown(results, "destination")
        yield Section("destination", "By destination", table=table, notes=_cut_short(destinations, "trucks.csv"))
    settlement = results.settlement
    if settlement is not None and len(settlement) > 1:
        text = say("carriers", changing_hands(settlement))
        table, notes = breakdown(results, "carrier"), _cut_short(len(settlement), "settlement.csv")
        yield Section("carrier", "By carrier", [text], table=table, notes=notes)


def breakdown(results: Results, column: str) -> Table:
    """Return the trucks' figures by this column. A carrier's money is that of the settlement, in whole cents."""
    trucks = by_truck(results)
    groups = (
        trucks[["led", "wait_min", "payoff_eur", "change_eur", "net_eur"]]
        .assign(n=1, platooned=trucks["platooned"] > 0, worse_off=trucks["net_eur"] < WORSE_OFF_EUR)
        .groupby(trucks[column])
    )
    sums = groups.sum().sort_values("n", ascending=False, kind="stable")[:_MOST_ROWS]
    means = sums.div(sums["n"], axis=0)
    money = {"Payoff in all": sums["payoff_eur"].map(eur)}
    if column == "carrier" and results.settlement is not None:
        accounts = results.settlement.set_index("carrier").loc[sums.index]
        receives = accounts["receives_eur"]
        money = {
            "Saved on the road": accounts["saved_eur"].map(eur),
            "Receives": receives.map(eur).where(receives > 0, ""),
            "Owes": receives.abs().map(eur).where(receives < 0, ""),
            "Payoff in all": accounts["payoff_eur"].map(eur),
        }
    columns = {
        column.capitalize(): [name or "(none)" for name in sums.index],
        "Trucks": sums["n"].map("{:,}".format),
        "Platoons led": sums["led"].map("{:,}".format),
        "In a platoon": means["platooned"].map(percent),
        "Mean wait": means["wait_min"].map("{:.1f} min".format),
        **money,
        "Against first offers, in all": sums["change_eur"].map(eur),
        "Net per truck": means["net_eur"].map(eur),
        "Worse off": means["worse_off"].map(percent),
    }
    return Table.of_columns(columns)


def _cut_short(rows: int, file: str) -> list[str]:
    return [say("cut_short", _MOST_ROWS, rows, file)] if rows > _MOST_ROWS else []
