"""Finding routes over the roads, and cutting them into legs."""
