"""Who owes what: the money that changes hands between carriers, in whole cents."""

import numpy as np
import pandas as pd

from platoonhub.scenarios.clock import Floats


def settlement_of(trucks: pd.DataFrame) -> pd.DataFrame | None:
    """Return a row for each carrier in a table of trucks, or None if it names no carriers.

    Trucks without a carrier share a row. The amounts are whole cents, each within a cent of the exact one.
    `receives_eur` is `payoff_eur` less `saved_eur`, and its cents sum to 0, as do those of `pooled_receives_eur`.
    """
    if "carrier" not in trucks:
        return None
    saved_eur = _saved_eur(trucks)
    transfer_eur = trucks["payoff_eur"] - saved_eur
    exact = pd.DataFrame({"saved": 100 * saved_eur, "receives": 100 * transfer_eur}).groupby(trucks["carrier"]).sum()
    receives = round_to_total(exact["receives"].to_numpy(), 0)
    # Leaning against the rounding of what it receives keeps the payoff, too, within a cent.
    saved = np.rint(exact["saved"] - (receives - exact["receives"]) / 2).to_numpy() + 0.0
    by_carrier = trucks.groupby("carrier")
    trips = by_carrier["trip"].nunique() if "trip" in trucks else by_carrier.size()
    settlement = pd.DataFrame(
        {
            "carrier": exact.index.to_numpy(object),
            "trucks": trips.to_numpy(np.int64),
            "saved_eur": saved / 100,
            "payoff_eur": (saved + receives) / 100,
            "receives_eur": receives / 100,
        }
    )
    if "pooled_net_eur" in trucks:
        pooled_eur = transfer_eur + trucks["pooled_net_eur"] - trucks["net_eur"]
        settlement["pooled_receives_eur"] = np.nan
        if pooled_eur.notna().all():
            pooled = 100 * pooled_eur.groupby(trucks["carrier"]).sum().to_numpy()
            settlement["pooled_receives_eur"] = round_to_total(pooled, 0) / 100
    return settlement


def _saved_eur(trucks: pd.DataFrame) -> pd.Series:
    """Return what each truck saved in its place. In a stored run without that column, only followers saved."""
    if "saved_eur" in trucks:
        return trucks["saved_eur"]
    return trucks["saving_eur"].where(trucks["role"] == "follower", 0.0)


def round_to_total(cents: Floats, total: int) -> Floats:
    """Return whole numbers that sum to `total`: all are rounded down, then those with the largest remainders up."""
    whole, remainders = np.divmod(cents.round(6), 1)
    each, more = divmod(total - int(whole.sum()), max(len(cents), 1))
    whole[np.argsort(-remainders, kind="stable")[:more]] += 1
    return whole + each
