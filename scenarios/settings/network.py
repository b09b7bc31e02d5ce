"""The keys under `network`."""

from .fields import Positive, Section, Text


class Network(Section):
    """Without `roads` there is one hub."""

    roads: Text | None = None
    hubs: Text | None = None
    speed_kmh: Positive = 80.0
