"""The runs that `advise` adds once it has a pick: by carrier, by destination, and under each way to share."""
