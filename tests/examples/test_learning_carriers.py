import runpy
from pathlib import Path

EXAMPLE = runpy.run_path(Path(__file__).parents[2] / "examples/declarations.py")


def test_carriers_learn_to_understate_under_an_even_split_and_to_overstate_where_the_lowest_saver_leads_unpaid():
    even, keep_own = (EXAMPLE["share_declaring"]("look-ahead", rule, hours=100) for rule in ("even", "keep-own"))
    assert (even.idxmax(), keep_own.idxmax()) == (0.6, 1.2)
