"""What no writer would write."""

import re

_NUMBER = r"(−?(?:€|£|[A-Z]{3} )?\d[\d,]*(?:\.\d+)?%?(?: min| points?)?)"
_NOUNS = (
    "trip|truck|day|run|simulation|replication|choice|carrier|point|hub|road|platoon|row|group|leg|round|litre|minute"
    "|hour|ET"
)
_CLUMSY = [
    rf"(?<![\d.,€£])1 (?:more )?(?:{_NOUNS})s\b",
    rf"(?<![\d.,−]){_NUMBER} to \1(?![\d.,]*\d)",
    r"(?<![\d.,])(?:0|1) of (?:the )?(?:0|1) [a-z]",
    r"\b(?:Of|of the) 1 [a-z]|(?<![\d.,])1 of them\b",
    r"(?<![\d.,])0 (?:platoons|stayed|did)\b",
    r"\ba (?:8|11|18)\b",
    rf"{_NUMBER} on average, and \1 at most",
    r"\b(?:about|is) 0(?:\.0)? (?:trips|a day)",
    r"[€£ ]nan\b|\bNone\b(?! of)|“”|\(\)",
    r"\S  +\S| [.,;:](?= |$)|\.\.",
]


def clumsy(text):
    """The phrases of this text that show how it was put together."""
    return [found[0] for pattern in _CLUMSY for found in re.finditer(pattern, text, re.MULTILINE)]
