"""What is told of a finished run: who is worse off than alone, and the side deals."""

import pandas as pd

from ...hub import Results
from ...hub.records.legs import WORSE_OFF_EUR
from ...report.page import Section, Table
from ...report.run.side_deals import side_deal_sections, side_deal_sentence
from ...report.sentences import Sentences
from ...report.words import eur, part_of
from ..state.watch import Watch

say = Sentences(__file__)
_MOST_LISTED = 10


def tell_outcome(results: Results, watch: Watch) -> list[Section]:
    """Return the sections on the watched run's results. Those on side deals are the report's."""
    sections = []
    warnings = [warning for warning in results.warnings if warning not in watch.model.traffic.reading.warnings]
    if warnings:
        sections.append(Section("check", "Check", warnings))
    sections.append(_tell_worse_off(results, watch))
    side_deals = list(side_deal_sections(results))
    if side_deals:
        side_deals[0].paragraphs = [side_deal_sentence(results), *side_deals[0].paragraphs]
    return sections + side_deals


def tell_no_trucks(watch: Watch) -> str:
    """Return why a run has no trucks, or "" if it has some."""
    return "" if watch.model.truck_count else say("no_trucks", watch.model.settings.arrivals)


def _tell_worse_off(results: Results, watch: Watch) -> Section:
    """Return the trips whose waiting cost more than they got, from the largest loss."""
    title, rule = "Who is worse off than alone", results.scenario.negotiation.rule
    trips = results.trucks if results.trips is None else results.trips
    losers = trips[trips["net_eur"] < WORSE_OFF_EUR].sort_values("net_eur", kind="stable")
    if losers.empty:
        return Section("worse-off", title, [say("nobody_worse_off", rule)])
    by_type = [
        part_of((losers["type"] == kind).sum(), count, kind) for kind, count in trips.groupby("type").size().items()
    ]
    sentence = say("worse_off", rule, len(losers), len(trips), -losers["net_eur"].sum(), by_type)
    notes = [say("largest_losses", _MOST_LISTED)] if len(losers) > _MOST_LISTED else []
    return Section("worse-off", title, [sentence], table=_list_losers(losers.head(_MOST_LISTED), watch), notes=notes)


def _list_losers(losers: pd.DataFrame, watch: Watch) -> Table:
    columns = {"Truck": losers["truck"].astype(str), "Type": losers["type"]}
    if "carrier" in losers:
        columns["Carrier"] = losers["carrier"]
    columns["Arrived"] = losers["start_min" if "start_min" in losers else "arrival_min"].map(watch.clock)
    labels = len(columns)
    columns["Waited"] = losers["wait_min"].map("{:,.0f} min".format)
    columns["It got"] = losers["payoff_eur"].map(eur)
    columns["Less waiting"] = losers["net_eur"].map(eur)
    return Table.of_columns(columns, labels)
