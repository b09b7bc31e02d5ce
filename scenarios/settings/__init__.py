"""What to simulate: the schema, its dotted keys, and scenario files."""
