"""When each row of a table happened."""
