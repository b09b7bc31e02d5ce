"""The map of a network, and the list of its hubs."""

from typing import Any

import solara
from mesa.visualization.utils import force_update

from ..state.session import Session
from . import panels
from .network_map import MOST_GROUPS, Map
from .widgets import MapView, box, component, select

_ALL_HUBS = -1


@component
def Atlas(session: Session, tick: int) -> Any:
    """The map. Its hubs are in a layer that is not redrawn, so that one can be clicked while the run plays."""
    with session.lock:
        network, watch, hub = session.arrivals.network, session.watch, session.hub
        drawn = solara.use_memo(lambda: network and Map(network, watch.legs_from), [id(network)])
        layers = solara.use_memo(lambda: drawn and panels.map_panels(drawn), [drawn])
        items = solara.use_memo(lambda: drawn and _list_hubs(drawn), [drawn])
        if not drawn:
            return box("hidden")
        movement, groups = panels.movement_panel(session, drawn), len(watch.drives)
    note = "Click on a hub to see its trucks. Drag to pan, and scroll to zoom."
    if groups > MOST_GROUPS:
        note = f"The {MOST_GROUPS:,} largest of {groups:,} groups on the road."

    def open_hub(number: int) -> None:
        session.open_hub(None if number == _ALL_HUBS else drawn.hubs[number].name)
        force_update()

    view = MapView(
        **layers,
        moving=movement,
        extent=[drawn.width, drawn.height],
        usual_road=drawn.usual_road,
        is_crowded=drawn.is_crowded,
        chosen=[drawn.points[hub].real, drawn.points[hub].imag] if hub else None,
        note=note,
        event_open=open_hub,
    )
    return box("atlas", select("Hub", drawn.numbers.get(hub, _ALL_HUBS), items, open_hub, "hubs"), view)


def _list_hubs(drawn: Map) -> list[dict[str, Any]]:
    """Return the list's items: the stops and then the junctions, under headings if there are both."""
    items: list[dict[str, Any]] = [{"text": "All hubs", "value": _ALL_HUBS}]
    stops, junctions = drawn.sort_hubs(stops=True), drawn.sort_hubs(stops=False)
    for heading, names in (("Stops", stops), ("Junctions", junctions)):
        if stops and junctions:
            items.append({"header": heading})
        items += [{"text": name, "value": drawn.numbers[name]} for name in names]
    return items
