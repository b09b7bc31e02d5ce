"""The paper's game."""

from .game import Game

value, tolerance = Game().value, Game().tolerance
