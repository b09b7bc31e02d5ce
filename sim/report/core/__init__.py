"""The core of one group's game, as a picture."""
