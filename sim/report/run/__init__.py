"""The answer, figures and report of one run."""
