"""The keys under `compare`."""

from typing import Any

from pydantic import Field, field_validator

from .fields import Section, dotted


class Compare(Section):
    replications: int = Field(default=20, ge=1)
    vary: dict[str, Any] = {}

    @field_validator("vary")
    @classmethod
    def _by_dotted_key(cls, vary: dict[str, Any]) -> dict[str, Any]:
        return dict(dotted(vary))
