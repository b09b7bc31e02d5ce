"""The keys under `report`. They change how results are told, and never a run."""

from pydantic import Field

from .fields import Positive, Section, Text


class Report(Section):
    currency: Text = Field(default="EUR", min_length=1, max_length=12)
    days_a_year: float = Field(default=250.0, gt=0, le=366)
    equipment_eur_a_year: Positive | None = None
