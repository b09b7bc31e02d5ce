def adaptive(pool):
    return None
