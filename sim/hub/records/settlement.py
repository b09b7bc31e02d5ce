"""Who owes what: the money that changes hands between carriers."""

import numpy as np
import pandas as pd

from platoonhub.scenarios.clock import Floats


def settlement_of(trucks: pd.DataFrame) -> pd.DataFrame | None:
    """A row for each carrier in a table of trucks, or None if it names no carriers. Those without one share a row.

    The amounts are whole cents, each within a cent of the exact one. `receives_eur` is `payoff_eur` less `saved_eur`,
    and its cents sum to 0.
    """
    if "carrier" not in trucks:
        return None
    saved_eur = trucks["saving_eur"].where(trucks["role"] == "follower", 0.0)
    amounts = {
        "trucks": trucks["leg"] == 1 if "leg" in trucks else 1,
        "saved": 100 * saved_eur,
        "receives": 100 * (trucks["payoff_eur"] - saved_eur),
    }
    sums = pd.DataFrame(amounts).groupby(trucks["carrier"]).sum()
    receives = _whole_and_balanced(sums["receives"].to_numpy())
    # Leaning against the rounding of what it receives keeps the payoff, too, within a cent.
    saved = np.rint(sums["saved"] - (receives - sums["receives"]) / 2).to_numpy() + 0.0
    return pd.DataFrame(
        {
            "carrier": sums.index.to_numpy(object),
            "trucks": sums["trucks"].to_numpy(np.int64),
            "saved_eur": saved / 100,
            "payoff_eur": (saved + receives) / 100,
            "receives_eur": receives / 100,
        }
    )


def _whole_and_balanced(cents: Floats) -> Floats:
    """Whole numbers that sum to 0, by the largest remainders: all are rounded down, then the nearest to it up."""
    whole, remainders = np.divmod(cents.round(6), 1)
    each, more = divmod(-int(whole.sum()), max(len(cents), 1))
    whole[np.argsort(-remainders, kind="stable")[:more]] += 1
    return whole + each
