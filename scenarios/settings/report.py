"""The keys under `report`. They change how results are told, and never a run."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from .fields import Positive, Section, Text


def _as_list(given: object) -> object:
    """Read the text `svg,pdf` as a list, which is awkward to quote in a shell."""
    return [part.strip().lower() for part in given.split(",")] if isinstance(given, str) else given


class Report(Section):
    """The currency's label, the figures behind a yearly amount, and the kinds of file in which figures are saved."""

    currency: Text = Field(default="EUR", min_length=1, max_length=12, title="Currency")
    days_a_year: float = Field(default=250.0, gt=0, le=366, title="Days a year")
    equipment_eur_a_year: Positive | None = Field(default=None, title="Equipment (€ a year)")
    figure_formats: Annotated[list[Literal["png", "svg", "pdf"]], BeforeValidator(_as_list)] = ["png"]
