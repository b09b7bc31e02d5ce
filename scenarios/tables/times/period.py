"""`arrivals.start` and `arrivals.end`: the period runs from the one up to, but without, the other."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from ...clock import MINUTE_US, Flags, Ints
from ...errors import ScenarioError
from ...settings.arrivals import Arrivals


class _Bound(NamedTuple):
    local_us: int
    offset_min: int | None = None

    @property
    def utc_us(self) -> int:
        return self.local_us - (self.offset_min or 0) * MINUTE_US


def inside_period(settings: Arrivals, local_us: Ints, offset_min: Ints | None, dated: bool) -> Flags:
    """Return which times lie in the period. A bound without a UTC offset is held against the clock times as written."""
    start, end = _bounds(settings, dated)
    inside = np.ones(len(local_us), bool)
    for bound, holds in ((start, np.greater_equal), (end, np.less)):
        if bound is not None:
            if bound.offset_min is None:
                inside &= holds(local_us, bound.local_us)
            elif offset_min is None:
                raise ScenarioError(
                    "arrivals.start and arrivals.end cannot have a UTC offset: the file's times have none."
                )
            else:
                inside &= holds(local_us + (bound.offset_min - offset_min) * MINUTE_US, bound.local_us)
    return inside


def period_min(settings: Arrivals) -> tuple[float, float | None]:
    """Return the period of traffic that has no dates, in minutes."""
    start, end = _bounds(settings, dated=False)
    return start.local_us / MINUTE_US if start else 0.0, end.local_us / MINUTE_US if end else None


def _bounds(settings: Arrivals, dated: bool) -> tuple[_Bound | None, _Bound | None]:
    start, end = _bound("start", settings.start, dated), _bound("end", settings.end, dated)
    if start and end and start.utc_us >= end.utc_us:
        raise ScenarioError(
            f"arrivals.end ({settings.end}) must be later than arrivals.start ({settings.start}). "
            "The period stops just before its end, so one whole day ends on the next."
        )
    return start, end


def _bound(key: str, text: str | None, dated: bool) -> _Bound | None:
    if not text:
        return None
    if dated:
        try:
            moment = datetime.fromisoformat(text.strip())
        except ValueError:
            raise ScenarioError(
                f"arrivals.{key} is '{text}', but the file has dates. Write it as 2024-03-31 or '2024-03-31 06:00'."
            ) from None
        offset = moment.utcoffset()
        local = (moment.replace(tzinfo=None) - datetime(1970, 1, 1)) // timedelta(microseconds=1)
        return _Bound(local, None if offset is None else offset // timedelta(minutes=1))
    if clock := re.fullmatch(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?", text.strip()):
        return _Bound((int(clock[1]) * 60 + int(clock[2])) * MINUTE_US + int(clock[3] or 0) * 10**6)
    if re.fullmatch(r"\d{1,8}(\.\d*)?", text.strip()):
        return _Bound(round(float(text) * MINUTE_US))
    raise ScenarioError(
        f"arrivals.{key} is '{text}', but these arrivals have no dates. Write a time, '06:00', or minutes, 360."
    )
