"""From the traffic's arrays to the visits of single trucks."""

from collections.abc import Iterator, Mapping
from itertools import repeat

import numpy as np

from platoonhub.agents import Carrier
from platoonhub.agents.truck import Visit
from platoonhub.scenarios.settings.schema import Fleet
from platoonhub.scenarios.traffic.draw import Traffic

_BLOCK = 4096
TYPES = np.array(["FPT", "ET"], object)


def visits_of(traffic: Traffic, fleet: Fleet, carriers: Mapping[str, Carrier]) -> Iterator[Visit]:
    """The visits in the order of arrival, unpacked a block at a time so that a long run takes no more memory."""
    for start in range(0, len(traffic), _BLOCK):
        block = slice(start, start + _BLOCK)
        fields = zip(
            range(start, len(traffic)),
            traffic.truck[block].tolist(),
            TYPES[traffic.electric[block].astype(int)].tolist(),
            traffic.destination[block].tolist(),
            traffic.arrival_min[block].tolist(),
            traffic.saving_eur[block].tolist(),
            repeat(fleet.waiting_cost),
            repeat(fleet.max_wait_min),
            traffic.loyal[block].tolist(),
            repeat(fleet.min_gain_eur),
            repeat(0.0) if traffic.charge_min is None else traffic.charge_min[block].tolist(),
            repeat(None) if traffic.carrier is None else map(carriers.get, traffic.carrier[block]),
            traffic.reluctance[block].tolist(),
            strict=False,
        )
        yield from map(Visit._make, fields)
