"""Traffic that is read from a file: logs, counts, profiles, and platoons that really drove."""
