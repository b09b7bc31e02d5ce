"""Compact Vuetify inputs, which Solara's own wrappers do not offer, and the few parts that need a script."""

from collections.abc import Callable, Sequence
from typing import Any

import solara
from mesa.visualization.utils import force_update

v = solara.v
component: Callable[[Callable[..., Any]], Callable[..., Any]] = solara.component
_vue: Callable[[str], Callable[[Callable[..., None]], Callable[..., Any]]] = solara.component_vue
_COMPACT = {"dense": True, "hide_details": "auto"}


@_vue("templates/panel.vue")
def _Panel(
    html: str, classes: str, measured: bool, reveal: bool, event_act: Any = None, event_width: Any = None
) -> None: ...


@_vue("templates/address.vue")
def Address(query: str) -> None:
    """Keeps the query in the address bar, and has a button that copies the link."""


@_vue("templates/drop.vue")
def Drop(
    current: dict[str, str], wanted: dict[str, int] | None, event_offer: Any = None, event_piece: Any = None
) -> None:
    """Offers files that are chosen, or dropped anywhere on the page, and sends the piece that is `wanted`."""


@_vue("templates/map.vue")
def MapView(
    still: str,
    moving: str,
    names: str,
    extent: list[float],
    usual_road: float,
    is_crowded: bool,
    chosen: list[float] | None,
    note: str,
    event_open: Any = None,
) -> None:
    """Three layers of SVG that zoom and pan together, and their key. `event_open` is given a clicked hub's number.

    The point `chosen` is brought into view when it changes.
    """


@_vue("templates/splits.vue")
def SplitsView(html: str, at: list[float], event_move: Any = None, event_pick: Any = None) -> None:
    """A triangle whose ring is `at` a point. `event_move` is given its new point, and `event_pick` a clicked rule."""


@_vue("templates/save.vue")
def _Save(label: str, name: str, busy: bool, content: bytes | None, made: int, event_ask: Any = None) -> None: ...


@component
def Download(label: str, name: str, make: Callable[[], bytes | None]) -> Any:
    """A button that saves what `make` returns.

    Solara's own shows no progress, gives up at any redraw, and traces `make`, which slows it severalfold.
    """
    asked, set_asked = solara.use_state(0)
    (made, content), set_file = solara.use_state((0, None))

    def work() -> None:
        if asked:
            set_file((asked, make()))
            force_update()

    solara.use_thread(work, [asked], intrusive_cancel=False)
    return _Save(
        label=label, name=name, busy=made < asked, content=content, made=made, event_ask=lambda _: set_asked(made + 1)
    )


def then_redraw(action: Callable[..., object]) -> Callable[..., None]:
    """Return a handler that does this, and then redraws the run."""

    def act(*arguments: Any) -> None:
        action(*arguments)
        force_update()

    return act


def box(classes: str, *children: Any) -> Any:
    """Return a div."""
    return v.Html(tag="div", class_=classes, children=list(children))


def text(tag: str, content: str, classes: str = "") -> Any:
    """Return an element that holds plain text."""
    return v.Html(tag=tag, class_=classes, children=[content])


def panel(
    html: str,
    classes: str = "",
    on_act: Callable[[str], None] | None = None,
    on_width: Callable[[int], None] | None = None,
    reveal: bool = False,
) -> Any:
    """Return a div of ready HTML.

    `on_act` is given the `data-act` of what is clicked, and `on_width` the panel's pixels whenever they change. With
    `reveal`, it scrolls into view when its HTML changes.
    """
    return _Panel(
        html=html, classes=classes, measured=bool(on_width), reveal=reveal, event_act=on_act, event_width=on_width
    )


def select(
    label: str, value: Any, items: Sequence[Any], on_value: Callable[[Any], None], classes: str = "", error: str = ""
) -> Any:
    """Return a list to choose from."""
    return v.Select(
        label=label,
        v_model=value,
        on_v_model=on_value,
        items=list(items),
        class_=classes,
        error_messages=[error] if error else [],
        **_COMPACT,
    )


def text_box(
    label: str, value: str, on_value: Callable[[str], None], classes: str = "", error: str = "", **more: Any
) -> Any:
    """Return a box to type in."""
    return v.TextField(
        label=label,
        v_model=value,
        on_v_model=on_value,
        class_=classes,
        error_messages=[error] if error else [],
        **_COMPACT | more,
    )


def switch(label: str, value: bool, on_value: Callable[[bool], None], error: str = "") -> Any:
    """Return a switch."""
    errors = [error] if error else []
    return v.Switch(
        label=label, v_model=value, on_v_model=lambda on: on_value(bool(on)), error_messages=errors, **_COMPACT
    )


def slider(caption: str, value: float, low: float, high: float, step: float, on_value: Callable[[Any], None]) -> Any:
    """Return a slider under its caption."""
    return box(
        "", text("b", caption), v.Slider(v_model=value, on_v_model=on_value, min=low, max=high, step=step, **_COMPACT)
    )


def progress_bar(share: float | None, caption: str, classes: str = "") -> Any:
    """Return a bar under its caption. With None for the share that is done, it only moves."""
    bar = v.ProgressLinear(value=100 * (share or 0), indeterminate=share is None, height=8, rounded=True)
    return box(f"working {classes}", text("div", caption), bar)
