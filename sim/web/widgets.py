"""Compact Vuetify inputs, which Solara's own wrappers do not offer."""

from collections.abc import Callable, Sequence
from typing import Any

import solara

v = solara.v
_COMPACT = {"dense": True, "hide_details": "auto"}


def box(classes: str, *children: Any) -> Any:
    return v.Html(tag="div", class_=classes, children=list(children))


def text(tag: str, content: str, classes: str = "") -> Any:
    return v.Html(tag=tag, class_=classes, children=[content])


def panel(html: str, classes: str = "") -> Any:
    return solara.HTML(unsafe_innerHTML=html, class_=classes)


def select(
    label: str, value: Any, items: Sequence[Any], on_value: Callable[[Any], None], classes: str = "", error: str = ""
) -> Any:
    return v.Select(
        label=label,
        v_model=value,
        on_v_model=on_value,
        items=list(items),
        class_=classes,
        error_messages=[error] * bool(error),
        **_COMPACT,
    )


def text_box(label: str, value: str, on_value: Callable[[str], None], classes: str = "", error: str = "") -> Any:
    return v.TextField(
        label=label,
        v_model=value,
        on_v_model=on_value,
        class_=classes,
        error_messages=[error] * bool(error),
        **_COMPACT,
    )


def switch(label: str, value: bool, on_value: Callable[[bool], None]) -> Any:
    return v.Switch(label=label, v_model=value, on_v_model=lambda on: on_value(bool(on)), **_COMPACT)


def slider(caption: str, value: float, low: float, high: float, step: float, on_value: Callable[[Any], None]) -> Any:
    return box(
        "", text("b", caption), v.Slider(v_model=value, on_v_model=on_value, min=low, max=high, step=step, **_COMPACT)
    )
