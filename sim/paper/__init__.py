"""The numerical section of Bai and others, arXiv:2507.16923: its numbers, claims, figures and report."""
