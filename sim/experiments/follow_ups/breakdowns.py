"""What the pick nets for each destination and each carrier, and what a carrier would with only its own trucks."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ...hub import Results
from ..design.grid import Design
from ..running.job import Summary

_BY_CARRIER, _BY_DESTINATION = "by.carrier", "by.destination"
_SUMS = ["trucks", "platooned", "net_eur"]


def plan_breakdowns(design: Design, pick: int) -> Design:
    """Return the pick, if there is anything to break down, and then each way to send off carriers on their own."""
    cells = []
    if _has_carriers(design) or _has_destinations(design):
        cells.append(design.cells[pick].changed({}))
    if _has_carriers(design):
        timings = design.alike(pick, design.sharing_keys)
        cells += [design.cells[cell].changed({"release.partners": "own"}) for cell in timings]
    return replace(design, cells=cells)


def sum_by_group(results: Results) -> Summary:
    """Return, for each destination and carrier of a run, its trips, those in a platoon, and their net benefit."""
    legs = results.trucks
    trips = legs.assign(platooned=legs["platoon"].notna())
    if results.trips is not None:
        platooned = trips.groupby("trip")["platooned"].any()
        trips = results.trips.assign(platooned=results.trips["trip"].map(platooned))
    trips = trips.assign(trucks=1)
    found: Summary = {_BY_CARRIER: {}, _BY_DESTINATION: {}}
    for key, column in ((_BY_CARRIER, "carrier"), (_BY_DESTINATION, "destination")):
        if column in trips:
            sums = trips.groupby(column)[_SUMS].sum()
            found[key] = dict(zip(map(str, sums.index), sums.to_numpy(float).tolist(), strict=True))
    return found


def tabulate_carriers(design: Design, runs_by_cell: Sequence[Sequence[Summary]]) -> pd.DataFrame | None:
    """Return each carrier's trucks and net benefit in a mean run, together with the others and alone.

    Alone, the carriers get the best of the grid's ways to send trucks off, which need not be the best for all together.
    A carrier of the file that had no truck in any run has no amounts.
    """
    if not _has_carriers(design):
        return None
    together, *alone = runs_by_cell
    best_alone = max(alone, key=lambda runs: sum(run["net_per_truck_eur"] or 0 for run in runs))
    table = _average(together, _BY_CARRIER)[["trucks", "net_eur"]]
    table = table.assign(own_net_eur=_average(best_alone, _BY_CARRIER)["net_eur"])
    in_the_file = set(design.cells[0].arrivals.known.get("carrier", ()))
    table = table.reindex(sorted(in_the_file | set(table.index))).fillna({"trucks": 0.0})
    return table.rename_axis("carrier").reset_index()


def tabulate_destinations(design: Design, runs_by_cell: Sequence[Sequence[Summary]]) -> pd.DataFrame | None:
    """Return each destination's trucks in a mean run, and two figures over its trips in all runs.

    A destination of the file that had no truck in any run has no figures.
    """
    if not _has_destinations(design):
        return None
    means = _average(runs_by_cell[0], _BY_DESTINATION)
    table = pd.DataFrame(
        {
            "trucks": means["trucks"],
            "platooned_share": means["platooned"] / means["trucks"],
            "net_per_truck_eur": means["net_eur"] / means["trucks"],
        }
    )
    in_the_file = set(design.cells[0].arrivals.known.get("destination", ()))
    table = table.reindex(sorted(in_the_file | set(table.index))).fillna({"trucks": 0.0})
    return table.rename_axis("destination").reset_index() if len(table) > 1 else None


def _has_carriers(design: Design) -> bool:
    cell = design.cells[0]
    return any(cell.arrivals.known.get("carrier", ())) or cell.scenario.draws_carriers


def _has_destinations(design: Design) -> bool:
    arrivals = design.cells[0].arrivals
    return bool(arrivals.network) or len(set(arrivals.known.get("destination", ()))) > 1


def _average(runs: Sequence[Summary], key: str) -> pd.DataFrame:
    """Return each group's sums in a mean run. A run without the group counts as 0."""
    rows = [[name, *sums] for run in runs for name, sums in run[key].items()]
    sums = pd.DataFrame(rows, columns=["name", *_SUMS]).groupby("name").sum()
    return sums.astype(float) / len(runs)
