"""A scenario's game, and its rule. The game itself knows nothing of scenarios."""

from platoonhub.scenarios import Scenario

from ..game.bound_rule import BoundRule
from ..game.game import Game
from ..game.platoon_game import PlatoonGame


def game_of(scenario: Scenario) -> Game:
    """Return the game with the scenario's savings by place."""
    return Game(scenario.places.leader, scenario.places.tail)


def rule_of(scenario: Scenario) -> BoundRule:
    """Return the scenario's rule, with its settings and its game."""
    return BoundRule(scenario.negotiation.rule, scenario.negotiation.xi, scenario.own, game_of(scenario), PlatoonGame)
