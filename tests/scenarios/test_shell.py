"""An offered setting reaches `--set` unchanged, whatever the shell."""

import re
import shutil
import subprocess

import pytest

from platoonhub.scenarios import shell
from platoonhub.scenarios.settings.keys import parse_value

USUAL = ["dmy", "", "007", "true", "Long vehicles", "Saving ($/km)", "%H%M%S", "06:00", "A & B > C", "東京", 15, True]
USUAL += [["Class 8", "O'Neil", "L'", ""], {"min": 5.0, "max": 13.5}, [8.0, 9.0], "Heure d'arrivée"]
RARE = ['12" wheels', "$HOME", ["a\\b", "`id`", "now!"], "„Lkw“", ["two\nlines"]]


@pytest.mark.skipif(not shutil.which("sh"), reason="There is no POSIX shell.")
@pytest.mark.parametrize("value", USUAL + RARE)
def test_sh_passes_on_the_value(value):
    flag = shell.as_flag("arrivals.where.Fuel type", value)
    words = subprocess.run(["sh", "-c", f"printf '%s\\n' {flag}"], capture_output=True, encoding="utf-8").stdout
    name, word = words.splitlines()
    key, _, text = word.partition("=")
    assert (name, key, parse_value(text)) == ("--set", "arrivals.where.Fuel type", value)


@pytest.mark.parametrize("value", USUAL)
def test_a_usual_value_needs_no_escape_in_cmd_or_powershell(value, monkeypatch):
    """Within double quotes, cmd acts on a quotation mark, and PowerShell also on a backtick, $name and $(...)."""
    flag = shell.as_flag("arrivals.key", value)
    assert re.fullmatch(r'--set ([\w.=]+|"[^"`\\]+")', flag)
    assert not re.search(r"\$[\w({?^$:]", flag)
    monkeypatch.setattr(shell.sys, "platform", "win32")
    assert shell.as_flag("arrivals.key", value) == flag


def test_a_quotation_mark_is_escaped_on_windows_as_its_programs_expect(monkeypatch):
    monkeypatch.setattr(shell.sys, "platform", "win32")
    assert shell.as_flag("arrivals.columns.count", 'Over_40"') == r'--set "arrivals.columns.count=Over_40\" "'
