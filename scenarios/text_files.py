"""Reading a user's file, and decoding it as it was saved."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from .errors import ScenarioError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257"]
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949"]
_EVERYDAY_BYTES = {
    "cp932": rb"[\x81-\x83\x88-\x98].",  # Punctuation, kana, and the first level of kanji.
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",  # Punctuation, and the 2,350 usual syllables.
    "gbk": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",  # Punctuation, and the first level of GB 2312.
    "cp950": rb"[\xa1-\xc6].",
}
"""Each East Asian standard puts its everyday characters together. Korean comes first, since it would pass for GBK."""


class Decoded(NamedTuple):
    """Text with Unix line ends and ordinary spaces. A code page is not marked in a file, so it is `guessed`."""

    text: str
    encoding: str
    guessed: bool


def read_bytes(path: Path, limit: int) -> bytes:
    """Return the contents of a file that exists, holds something and is within the limit."""
    try:
        if path.is_dir():
            raise ScenarioError(f"{path} is a folder. Name a file in it.")
        data = b""
        if (size := path.stat().st_size) <= limit:
            with path.open("rb") as file:
                data = file.read(size or limit + 1)  # A pipe has no size.
    except FileNotFoundError:
        raise ScenarioError(f"{path}: there is no such file. Check its name and folder.") from None
    except (OSError, UnicodeError) as error:
        raise ScenarioError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from None
    if max(size, len(data)) > limit:
        raise ScenarioError(f"{path} is past the limit of {limit / 2**20:,.0f} MB for such a file. Split or trim it.")
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """Decode by the byte-order mark, else as told, else as Unicode where that fits, else by the likeliest code page."""
    chosen = next((marked for mark, marked in _MARKS if data.startswith(mark)), encoding) or _unmarked_utf16(data)
    guessed = False
    try:
        text = data.decode(chosen or "utf-8")
    except UnicodeError as error:
        if chosen:
            raise ScenarioError(f"{name} is not valid {chosen} ({error}). Save it again as UTF-8.") from None
        chosen, guessed = _code_page(data, name), True
        text = data.decode(chosen)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS programs end a file with Ctrl-Z.
    if "\0" in text:
        raise ScenarioError(f"{name} is not a text file. Save it as UTF-8 text.")
    if not text or text.isspace():
        raise ScenarioError(f"{name} is empty. Check that it was saved, and that it is the right file.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Decoded(text.replace("\xa0", " "), chosen or "utf-8", guessed)


def _unmarked_utf16(data: bytes) -> str | None:
    """Return the UTF-16 without a mark, if any, whose digits and separators leave every other byte empty."""
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _refuse_damaged_utf8(data: bytes, name: str) -> None:
    """Refuse a file whose special characters are mostly right as UTF-8, since a code page would garble them all."""
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - damaged > damaged:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise ScenarioError(
            f"{name} is UTF-8, but for a stray byte in line {line}. Retype that line, and save it as UTF-8."
        )


def _code_page(data: bytes, name: str) -> str:
    """Return the commonest code page whose reading is about as orderly as any. A few names allow no better."""
    from charset_normalizer import from_bytes

    unusual = b"\n".join([line for line in data.splitlines() if not line.isascii()][:500])
    words = re.findall(r"[^\0-\x7f]+", unusual.decode("cp1251", "replace"))
    is_cyrillic = all(re.fullmatch("[А-Я]+|[А-Я]?[а-я]+", word) for word in words)  # Its capitals pass for GBK.
    shares = {page: _everyday_share(unusual, page) for page in _EVERYDAY_BYTES}
    for page in sorted(shares, key=lambda page: -shares[page]):
        if shares[page] >= 0.8 and not is_cyrillic and _decodes(data, page):
            return page
    _refuse_damaged_utf8(data, name)
    # Accented letters stand among plain ones, where another script fills whole words.
    runs = list(map(len, re.findall(rb"[\x80-\xff]+", unusual)))
    whole_words = 2 * sum(run for run in runs if run > 3) > sum(runs)
    chaos = {
        page: match.chaos
        for page in (_OTHER_PAGES if whole_words else _LATIN_PAGES + _OTHER_PAGES)
        for match in from_bytes(unusual, cp_isolation=[page], threshold=10, preemptive_behaviour=False)
        if _decodes(data, page)
    }
    if not chaos:
        raise ScenarioError(f"{name} is not text in a known encoding. Save it as UTF-8, or set arrivals.encoding.")
    return next(page for page in chaos if chaos[page] <= min(chaos.values()) + 0.2)


def _everyday_share(data: bytes, page: str) -> float:
    """Return the share of everyday characters of this code page, in the different words that are not ASCII."""
    everyday = []
    for word in set(re.findall(r"[A-Za-z]?[^\0-\x7f]+[A-Za-z]?", data.decode(page, "replace"))):
        # Half-width kana fit any bytes. One character among Latin letters is an accent and the letter after it.
        characters = re.findall(r"[^\0-\x7f\uff61-\uff9f]", word)
        alone = len(characters) == 1 and bool(re.search("[a-z]", word))
        encoded = (character.encode(page, "replace") for character in characters)
        everyday += [not alone and bool(re.fullmatch(_EVERYDAY_BYTES[page], pair, re.DOTALL)) for pair in encoded]
    return sum(everyday) / len(everyday) if len(everyday) > 1 else 0


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
