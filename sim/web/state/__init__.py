"""What one visitor has: settings, files, a run and advice. Nothing here imports Solara."""
