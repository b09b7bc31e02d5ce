"""What a comparison runs: its grid, its seeds and its guesses."""
