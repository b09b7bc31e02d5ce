"""The keys under `compare`."""

from typing import Any

from pydantic import Field, field_validator

from .fields import Amount, Section, dotted


class Compare(Section):
    replications: int = Field(default=20, ge=1)
    vary: dict[str, Any] = {}
    rank_by: str = "net_per_truck_eur"
    margin: Amount = 0.0
    uncertain: dict[str, Any] = {}
    guess_seed: int | None = Field(default=None, ge=0)
    guess_order: list[str] | None = None

    @field_validator("vary", "uncertain")
    @classmethod
    def _by_dotted_key(cls, table: dict[str, Any]) -> dict[str, Any]:
        return dict(dotted(table))
