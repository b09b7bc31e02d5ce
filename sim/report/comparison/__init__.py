"""The verdict, figures and report of a comparison."""
