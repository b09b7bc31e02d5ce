"""The formats in which networks and their flows are published. Each yields the cells of a plain table."""
