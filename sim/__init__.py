"""The simulation: the game, the hub, experiments, reports, the visual server and the commands."""
