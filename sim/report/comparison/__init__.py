"""The answer, figures and report of a comparison."""
