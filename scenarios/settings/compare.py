"""The keys under `compare`."""

from typing import Any

from pydantic import field_validator

from .about import key
from .fields import Amount, Section, dotted


class Compare(Section):
    replications: int = key(20, ge=1)
    """Runs of each cell of the grid, with different seeds"""

    vary: dict[str, Any] = {}
    """The [grid](comparing.md)"""

    rank_by: str = "net_per_truck_eur"
    """The key of the summary that [ranks](comparing.md#the-ranking) the cells"""

    margin: Amount = 0.0
    """A difference too small to matter, in that metric's unit. `--rank-by` another metric resets it"""

    uncertain: dict[str, Any] = {}
    """[Guesses](comparing.md#guesses): for a key, its range as `[10, 70]` or `"10:70"`"""

    guess_seed: int | None = key(None, ge=0)
    """Seeds the values of the guesses, so that `seed` changes only the traffic. By default `seed` does both"""

    guess_order: list[str] | None = None
    """The keys of the Sobol sequence's columns. It is written for you when a guess is fixed, so that the others keep
    their values"""

    @field_validator("vary", "uncertain")
    @classmethod
    def _by_dotted_key(cls, table: dict[str, Any]) -> dict[str, Any]:
        return dict(dotted(table))
