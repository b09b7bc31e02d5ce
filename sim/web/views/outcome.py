"""What is told of a finished run: who is worse off than alone, and the side deals."""

import pandas as pd

from ...hub import Results
from ...hub.records.legs import WORSE_OFF_EUR
from ...report.page import Section, Table
from ...report.run.side_deals import side_deal_sections, side_deal_sentence
from ...report.words import eur, percent
from ..state.watch import Watch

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


def _tell_worse_off(results: Results, watch: Watch) -> Section:
    """Return the trips whose waiting cost more than they got, from the largest loss."""
    title, rule = "Who is worse off than alone", results.scenario.negotiation.rule
    trips = results.trucks if results.trips is None else results.trips
    losers = trips[trips["net_eur"] < WORSE_OFF_EUR].sort_values("net_eur", kind="stable")
    if losers.empty:
        return Section("worse-off", title, [f"Under {rule}, nobody: every truck got at least what its waiting cost."])
    by_type = [f"{(losers['type'] == kind).sum():,} of {count:,} {kind}s" for kind, count in _count_types(trips)]
    sentence = (
        f"Under {rule}, {len(losers):,} of {len(trips):,} trucks ({percent(len(losers) / len(trips))}) got less than "
        f"their waiting cost them, and lost {eur(-losers['net_eur'].sum())} in all: {' and '.join(by_type)}."
    )
    listed = losers.head(_MOST_LISTED)
    columns = {"Truck": listed["truck"].astype(str), "Type": listed["type"]}
    if "carrier" in listed:
        columns["Carrier"] = listed["carrier"]
    columns["Arrived"] = listed["arrival_min" if results.trips is None else "start_min"].map(watch.clock)
    labels = len(columns)
    columns["Waited"] = listed["wait_min"].map("{:,.0f} min".format)
    columns["It got"] = listed["payoff_eur"].map(eur)
    columns["Less waiting"] = listed["net_eur"].map(eur)
    table = Table(list(columns), list(zip(*columns.values(), strict=True)), labels)
    notes = []
    if len(losers) > _MOST_LISTED:
        notes.append(f"The {_MOST_LISTED} largest losses. “Results of the whole run” has every truck.")
    return Section("worse-off", title, [sentence], table=table, notes=notes)


def _count_types(trips: pd.DataFrame) -> list[tuple[str, int]]:
    return sorted(trips["type"].value_counts().items())
