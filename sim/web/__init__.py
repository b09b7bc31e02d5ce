"""The visual server. It needs the `viz` extra."""
