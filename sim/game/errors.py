"""The error for a caller's mistake."""


class GameError(ValueError):
    """Savings, payoffs, a name or a registered function that cannot be used."""
