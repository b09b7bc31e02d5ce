"""What is typed after `--vary` and `--uncertain` gives a design or a ScenarioError, and nothing else."""

from contextlib import suppress

from hypothesis import example, given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.scenarios.settings.keys import known_keys
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.experiments.design.values import varied_values

PAPER = load_scenario("paper")
KEYS = st.sampled_from([*known_keys(), "own.x", "own.x.y", "fleet", "arrivals.where.a", "", "."]) | st.text(max_size=6)
WORDS = [
    "0",
    "1",
    "2",
    "-1",
    ".5",
    "1e-99",
    "1e99",
    "9" * 400,
    "inf",
    "nan",
    "true",
    "even",
    "{}",
    "{a=1}",
    "[1]",
    "[",
    '"',
    "\n",
    "\0",
    "\udc80",
    "12:30:00",
    "2024-03-04",
    "٣",
    "",
]
PART = st.sampled_from(WORDS) | st.text(max_size=4)
TEXTS = st.builds(str.join, st.sampled_from(":,"), st.lists(PART, max_size=3))


@settings(max_examples=200)
@given(KEYS, TEXTS)
@example("hours", "[" * 2000)
def test_any_grid_is_planned_or_refused(key, text):
    with suppress(ScenarioError):
        design = plan(PAPER, {key: text}, replications=1)
        assert [len(values) for values in design.grid.values()] == [len(design.cells)]


@settings(max_examples=200)
@given(KEYS, TEXTS | st.builds("{}:{}".format, st.sampled_from(WORDS[:7]), st.sampled_from(WORDS[:7])))
def test_any_guess_is_drawn_within_its_range_or_refused(key, text):
    with suppress(ScenarioError):
        (guess,) = plan(PAPER, {"negotiation.rule": ["even"]}, 4, {key: text}).guesses.values()
        assert guess.low <= min(guess.values) <= max(guess.values) <= guess.high


@given(st.integers(-999, 999), st.integers(1, 99), st.integers(0, 20))
def test_a_range_of_decimals_has_no_rounding_and_includes_its_stop(start, step, count):
    hundredths = range(start, start + count * step + 1, step)
    text = f"{start / 100}:{hundredths[-1] / 100}:{step / 100}"
    assert varied_values("own.x", text) == [number / 100 for number in hundredths]
