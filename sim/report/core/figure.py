"""The core as a matplotlib figure: a triangle for three trucks, and each truck's range for any other number."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...game import GameError, PlatoonGame, rule_names
from ..allocation import check_split, name_trucks, tell_verdict
from ..plotting import BLUE, GREEN, GREY, INK, MARKERS, PALETTE, VERMILION, house_style, legend_beside, new_figure
from ..sentences import Sentences
from ..words import money_unit
from .triangle import Label, Triangle

Splits = Mapping[str, Sequence[float]]

_CORE = "#b3e2d5"
_MOST_NAMED_TRUCKS = 10
_BAR_WIDTH = 0.8
_ALIGNMENT = {"start": "left", "middle": "center"}
say = Sentences(__file__)


def core_figure(game: PlatoonGame, payoffs: Iterable[float] | None = None) -> Figure:
    """Return a picture of the core, with each rule's split. Nothing is shown or saved.

    The splits among three trucks are a triangle. For other sizes, it draws each truck's range in the core.

    Args:
        game: The trucks, which it numbers from 1.
        payoffs: A split of your own to mark, with who would leave. It must share out the game's value.

    >>> from platoonhub.sim.game import PlatoonGame
    >>> core_figure(PlatoonGame([10, 20, 30]), payoffs=[25, 10, 15]).savefig("core.pdf")
    """
    if not isinstance(game, PlatoonGame):
        raise TypeError(f"a PlatoonGame is needed, as from PlatoonGame([10, 20, 30]), not a {type(game).__name__}.")
    own = None if payoffs is None else check_split(game, payoffs)
    splits, failed = {}, []
    for rule in rule_names():
        try:
            splits[rule] = game.allocate(rule)
        except GameError:  # A user's rule may need the trucks of a run.
            failed.append(rule)
    return draw_core(game, name_trucks(game), splits, own, failed)


def draw_core(
    game: PlatoonGame, names: Sequence[str], splits: Splits, own: Sequence[float] | None, failed: Sequence[str] = ()
) -> Figure:
    """Return the figure, with these rules' `splits` and the user's `own`."""
    with house_style():
        figure, axes = new_figure(5)
        if len(names) == 3:
            _draw_triangle(axes, game, names, splits, own)
        else:
            _draw_ranges(axes, game, names, splits, own)
        legend_beside(axes)
        notes = []
        if own is not None:
            notes.append(f"Your split. {tell_verdict(game, None, own)}")
        if failed:
            notes.append(say("not_drawn", failed))
        if notes:
            figure.supxlabel(textwrap.fill(" ".join(notes), 125, max_lines=4), fontsize=10)
    return figure


def _draw_triangle(
    axes: Any, game: PlatoonGame, names: Sequence[str], splits: Splits, own: Sequence[float] | None
) -> None:
    triangle = Triangle(game.value(), most_eur=game.core_bounds()[1])
    axes.fill(*_as_xy(triangle.outline_core()), color=_CORE, ec=GREEN, label="The core: nobody\ngains by leaving")
    overpaid = [axes.fill(*_as_xy(triangle.outline_overpaid(truck)), VERMILION, alpha=0.16) for truck in range(3)]
    overpaid[0][0].set_label("A truck gets more than\nit adds, so the other\ntwo would leave")
    axes.fill(*_as_xy(triangle.corners), fill=False, ec=INK)
    for whose, limit in triangle.caption_corners(names):
        _write(axes, whose, weight="bold")
        _write(axes, limit)
    for mark in triangle.mark(splits):
        axes.plot(*_as_xy([mark.at, mark.line_end]), color=GREY, linewidth=0.6)
        axes.plot(*_as_xy([mark.at]), "o", color=INK, markersize=4, zorder=3)
        for name in mark.names:
            _write(axes, name)
    if own is not None:
        ring = {"markersize": 12, "markerfacecolor": "none", "markeredgewidth": 2}
        axes.plot(*_as_xy([triangle.locate(own)]), "o", color=BLUE, label="Your split", **ring)
    axes.update_datalim(np.transpose(_as_xy(triangle.frame)))
    axes.margins(0.02)
    axes.invert_yaxis()
    axes.set(aspect="equal", title=say("triangle_title", game.value()))
    axes.set_axis_off()


def _draw_ranges(
    axes: Any, game: PlatoonGame, names: Sequence[str], splits: Splits, own: Sequence[float] | None
) -> None:
    least, most = game.core_bounds()
    numbers = np.arange(1, len(names) + 1)
    is_crowded = len(names) > _MOST_NAMED_TRUCKS
    # Many bars would be filled by edges of the usual width, and make stripes if they snapped to pixels.
    look = {"color": _CORE, "edgecolor": GREEN, "linewidth": min(0.5, 20 / len(names)), "snap": False}
    axes.bar(numbers, np.subtract(most, least), _BAR_WIDTH, least, label="In the core", **look)
    offsets = np.linspace(-_BAR_WIDTH / 2, _BAR_WIDTH / 2, len(splits) + 2)[1:-1]
    for (rule, payoffs), offset, marker, colour in zip(splits.items(), offsets, cycle(MARKERS), cycle(PALETTE[:-1])):
        axes.plot(numbers + offset, payoffs, marker, color=colour, markersize=3 if is_crowded else 6, label=rule)
    if own is not None:
        axes.hlines(own, numbers - _BAR_WIDTH / 2, numbers + _BAR_WIDTH / 2, INK, linewidth=2, label="Your split")
    if is_crowded:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set(xlabel="Truck", xlim=(0.5, len(names) + 0.5))
    else:
        axes.set_xticks(numbers, names)
    axes.use_sticky_edges = False
    axes.autoscale(axis="y")
    axes.set(ylabel=f"Payoff ({money_unit()})", title=say("ranges_title", game.value()))


def _write(axes: Any, label: Label, **style: Any) -> None:
    axes.text(label.at.real, label.at.imag, label.text, ha=_ALIGNMENT[label.anchor], va="center", **style)


def _as_xy(points: Sequence[complex]) -> tuple[list[float], list[float]]:
    return [point.real for point in points], [point.imag for point in points]
