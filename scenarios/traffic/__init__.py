"""Who arrives and when: arrival processes, and the logs, counts and profiles behind them."""
