"""The one table reader behind logs, counts and profiles."""
