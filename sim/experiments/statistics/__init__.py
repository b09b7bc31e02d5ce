"""What a comparison's runs show: intervals, the ranking, and what each guess moves."""
