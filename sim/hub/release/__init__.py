"""When trucks leave: the pool, and the policies that release it."""
