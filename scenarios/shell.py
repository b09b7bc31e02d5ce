"""A setting as it is typed after `--set`, in a form that sh, cmd and PowerShell all pass on unchanged.

cmd knows only double quotes, and the three shells each escape one in their own way. So the word stands in double
quotes, and its TOML uses single ones.
"""

import json
import re
import shlex
import subprocess
import sys
from typing import Any

_BARE_TEXT = re.compile(r"(?!(?i:true|false|inf|nan)$)[^\W\d].*(?<!\s)")
"""What TOML takes for no value of its own, so that `--set` reads it as text."""
_ACTS_IN_DOUBLE_QUOTES = re.compile(r"""["“”„`\\!]|\$(?![/) ']|$)""")


def as_flag(key: str, value: Any) -> str:
    """Return `--set KEY=VALUE`. The rare text that no form carries through all shells is quoted for this system's."""
    is_bare = isinstance(value, str) and _BARE_TEXT.fullmatch(value)
    word = f"{key}={value if is_bare else _as_toml(value)}"
    if re.fullmatch(r"[\w.=]+", word):
        return f"--set {word}"
    if not _ACTS_IN_DOUBLE_QUOTES.search(word):
        return f'--set "{word}"'
    if sys.platform == "win32":
        return f"--set {subprocess.list2cmdline([f'{word} '])}"  # The space, which --set drops, has it quoted.
    return f"--set {shlex.quote(word)}"


def _as_toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}={_as_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_as_toml, value)) + "]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, str) and value.isprintable() and "''" not in value:
        marks = "'''" if "'" in value else "'"
        return marks + value + marks
    return json.dumps(value, ensure_ascii=False)
