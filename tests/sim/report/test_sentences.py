import pytest
from jinja2 import UndefinedError

from platoonhub.sim.report.sentences import Sentences

TEMPLATE = """
{% macro saved(name, trucks, amount) %}
  {{ name }} sent {{ trucks|counted("truck") }}
  {% if amount %}
    and saved {{ amount|eur }}
  {% endif %}
  .
{% endmacro %}

{% macro nothing() %}
  {% if false %}Never.{% endif %}
{% endmacro %}
"""


@pytest.fixture
def say(tmp_path):
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates" / "answer.jinja").write_text(TEMPLATE)
    return Sentences(tmp_path / "answer.py")


def test_a_macros_lines_become_one_sentence_and_users_text_stays_as_it_is(say):
    assert say("saved", "A  & <B>", 1, 0) == "A  & <B> sent 1 truck."
    assert say("saved", "{{ C }}", trucks=2000, amount=3) == "{{ C }} sent 2,000 trucks and saved €3.00."
    assert say("nothing") == ""


def test_a_missing_figure_is_an_error_and_not_a_gap(say):
    with pytest.raises(UndefinedError):
        say("saved", trucks=1, amount=0)
