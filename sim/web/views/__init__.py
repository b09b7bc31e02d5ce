"""What a visitor sees: Solara components, and the HTML and SVG within them."""
