"""How a released group shares its saving: offers and objections."""
