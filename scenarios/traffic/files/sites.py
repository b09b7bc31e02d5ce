"""Could this be true? Trucks at several sites or gates never meet, as those of one hub do."""

from ...reading import listed
from ...tables.filters import where
from ...tables.table import Table

_MOST_OFFERED = 4
_MOST_POOLED = 200


def doubt_several_sites(table: Table) -> None:
    """Doubt an unread column that tells sites apart, until a filter says which of them make the hub."""
    unseen = table.unseen()
    for column in table.holding("site"):
        sites = column.values(table.kept & ~column.blank)
        is_a_serial = column.content == "number" and len(sites) == table.kept.sum() > _MOST_OFFERED
        if column in unseen and len(sites) > 1 and not is_a_serial and not table.is_doubted(column):
            choices = [where(f"For '{site}' alone", column, [site]) for site in sites[:_MOST_OFFERED]]
            if len(sites) <= _MOST_POOLED:
                choices.append(where("If they are one hub", column, column.values(table.kept)))
            else:
                choices.append(table.choice("If they are one hub", ignore=[column.name]))
            table.doubt(
                "several-sites",
                f"'{column.name}' tells {len(sites):,} sites or gates apart ({listed(sites, _MOST_OFFERED)}), but "
                "their trucks were pooled into one hub.",
                *choices,
                column=column,
            )
            return
