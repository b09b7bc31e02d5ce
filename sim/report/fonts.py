"""Fonts for the letters that matplotlib's own lacks, such as those of 東京."""

from functools import cache

from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, findfont, fontManager, get_font
from matplotlib.text import Text


class FigureInAnyScript(Figure):
    """A figure whose texts fall back to installed fonts. A letter that no font has is drawn as a box."""

    def draw(self, renderer: RendererBase) -> None:
        for text in self.findobj(Text):
            _add_fallback_fonts(text)
        super().draw(renderer)


def _add_fallback_fonts(text: Text) -> None:
    if text.get_text().isascii():
        return
    own_font = findfont(text.get_fontproperties())
    lacking = [letter for letter in text.get_text() if letter.isprintable() and not _has_letter(own_font, letter)]
    fallbacks = filter(None, map(_find_family_with, lacking))
    text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *fallbacks])))


@cache
def _find_family_with(letter: str) -> str | None:
    """Return the name of an upright font that has this letter, and has no serifs if there is a choice."""
    fonts = sorted(filter(_is_for_text, fontManager.ttflist), key=lambda font: ("Sans" not in font.name, font.name))
    return next((font.name for font in fonts if _has_letter(font.fname, letter)), None)


def _is_for_text(font: FontEntry) -> bool:
    """A font of last resort claims every letter, and draws a box for each."""
    return font.style == "normal" and "lastresort" not in font.name.lower().replace(" ", "")


def _has_letter(font_file: str, letter: str) -> bool:
    try:
        return get_font(font_file).get_char_index(ord(letter)) != 0
    except (OSError, RuntimeError):  # Matplotlib's list of fonts can be older than the files.
        return False
