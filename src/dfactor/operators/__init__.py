"""Exact arithmetic of linear differential operators."""
