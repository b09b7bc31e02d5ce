"""Roads between hubs, and the trips over them."""
