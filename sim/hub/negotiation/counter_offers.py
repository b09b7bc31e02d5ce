"""The counter-offer by which the trucks that an objection would leave out try to keep the objectors."""

from collections.abc import Sequence
from typing import NamedTuple

from platoonhub.agents import Truck

from .objections import sum_thresholds
from .offers import Deal, Offers


class CounterOffer(NamedTuple):
    """`deal` moves `amount_eur` to the objectors. It stands unless some are `refusing` to pay their part."""

    deal: Deal
    amount_eur: float
    refusing: Sequence[Truck]


def counter_offer(deal: Deal, members: Sequence[int], offers: Offers) -> CounterOffer:
    """Return the offer that would keep the objectors, and who refuses it.

    Those left out pay from what they get above their own savings, and the objectors receive by what they lack.
    Each of the two sums covers any objection's surplus, so nobody is moved past its own saving.
    """
    trucks, savings, payoffs = deal
    objectors, inside = deal.part(members), set(members)
    amount_eur = objectors.find_surplus(offers.game) - sum_thresholds(objectors)
    negligible = offers.game.tolerance(savings) / len(trucks)
    left_out = [i for i in range(len(trucks)) if i not in inside]
    excess = {i: payoffs[i] - savings[i] for i in left_out if payoffs[i] - savings[i] > negligible}
    shortfall = {i: savings[i] - payoffs[i] for i in members if savings[i] - payoffs[i] > negligible}

    counter = list(payoffs)
    for side, moved_eur in ((excess, -amount_eur), (shortfall, amount_eur)):
        whole = sum(side.values())
        for i, weight in side.items():
            counter[i] += moved_eur * weight / whole
    fallbacks = dict(zip(left_out, offers([trucks[i] for i in left_out]).payoffs, strict=True))
    refusing = [trucks[i] for i in excess if not trucks[i].concedes(counter[i], fallbacks[i])]
    if not excess:  # Only a threshold below 0 lets trucks object with nobody overpaid.
        refusing = [trucks[i] for i in left_out]
    return CounterOffer(Deal(trucks, savings, tuple(counter)), amount_eur, refusing)
