"""Columns of distances."""

from .units import read_kilometres

__all__ = ["read_kilometres"]
