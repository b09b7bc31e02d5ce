"""The keys under `report`. They change how results are told, and never a run."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from .about import key
from .fields import Positive, Section, Text


def _as_list(given: object) -> object:
    """Read the text `svg,pdf` as a list, which is awkward to quote in a shell."""
    return [part.strip().lower() for part in given.split(",")] if isinstance(given, str) else given


class Report(Section):
    """The currency's label, the figures behind a yearly amount, and the kinds of file in which figures are saved."""

    currency: Text = key("EUR", "currency", min_length=1, max_length=12, group="Reports", in_bills=True)
    """The label in sentences, figures and the page. Nothing is converted, and columns keep their names"""

    days_a_year: float = key(250.0, "year", "days", gt=0, le=366, group="Reports", stated="always", read_by="compare")
    """In a comparison's answer, a year is this many times `net_per_day_eur`"""

    equipment_eur_a_year: Positive | None = key(
        None, "equipment", "€ a year", group="Reports", stated="if changed", read_by="compare"
    )
    """If given, a comparison's answer says how many trips per year pay for a truck's equipment"""

    figure_formats: Annotated[list[Literal["png", "svg", "pdf"]], BeforeValidator(_as_list)] = ["png"]
    """The files in which figures are saved: any of `png`, `svg` and `pdf`, as in `svg,pdf`"""
