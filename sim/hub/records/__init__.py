"""What a run writes down, and the tables and summary that derive from it."""
