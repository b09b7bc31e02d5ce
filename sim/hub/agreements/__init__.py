"""Trucks form their own platoons. docs/model.md has the process, which market.py follows step by step."""
