"""Legs, which make several platoons of one id."""

import pandas as pd

from ....tables.table import Table
from .places import FOLLOWS
from .rows import refuse


def split_legs(table: Table, trucks: pd.DataFrame) -> pd.DataFrame:
    """Make a platoon of each leg of an id that has several, unless the legs are those of each truck's own trip."""
    together = trucks[trucks["platoon"] != ""]
    legs = together["leg"].where(together["leg"] != "").groupby(together["platoon"]).transform("nunique")
    several = together[legs > 1]
    if several.empty:
        return trucks
    if not _are_the_platoons_legs(several):
        table.note("legs", "The legs were read as those of each truck's own trip, so each id is one platoon.")
        return trucks
    refuse(
        table, "no-leg", several["leg"] == "", "the leg is missing, and the platoon has several. Write it in every row."
    )
    renamed = several["platoon"] + " (leg " + several["leg"] + ")"
    refuse(
        table,
        "leg-as-id",
        renamed.isin(together["platoon"]),
        "this leg's name is another platoon's id. Give each its own.",
    )
    table.note("legs", f"Each leg was settled as a platoon of its own, such as '{renamed.iloc[0]}'.")
    return trucks.assign(platoon=renamed.reindex(trucks.index).fillna(trucks["platoon"]))


def _are_the_platoons_legs(trucks: pd.DataFrame) -> bool:
    """Return whether a truck or a leader comes again on another leg, or else each leg could be a platoon.

    In a run's trucks.csv, one truck may be on the first leg of its trip while its partner is on the third.
    """
    named, leaders = trucks[trucks["truck_key"] != ""], trucks[trucks["role"] == "leader"]
    if (named.groupby(["platoon", "truck_key"])["leg"].nunique() > 1).any():
        return True
    if (leaders.groupby("platoon")["leg"].nunique() > 1).any():
        return True
    if (trucks["trip"] != "").any():
        return False
    follows = trucks["role"].isin(FOLLOWS).groupby([trucks["platoon"], trucks["leg"]])
    return bool(follows.size().min() > 1 and not follows.all().any())
