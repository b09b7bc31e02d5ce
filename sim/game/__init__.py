"""The cooperative game of one group of trucks, and the rules that share its value.

Equation numbers refer to Bai, Johansson, Mårtensson and Malikopoulos, arXiv:2507.16923. The modules behind
`PlatoonGame` take savings in ascending order, so that truck 0 leads; docs/theory.md derives their closed forms.
"""

from .conditions import shapley_coalition_condition, shapley_ratio_condition, xi_condition, xi_star
from .game import GameError
from .objection import Objection
from .platoon_game import PlatoonGame
from .rules import register_rule, rule_names

__all__ = [
    "GameError",
    "Objection",
    "PlatoonGame",
    "register_rule",
    "rule_names",
    "shapley_coalition_condition",
    "shapley_ratio_condition",
    "xi_condition",
    "xi_star",
]
