"""The page in the browser. It needs the `viz` extra. `state` holds what a visitor has, and `views` draws it."""
