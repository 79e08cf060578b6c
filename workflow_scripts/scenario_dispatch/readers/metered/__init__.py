"""Metered wind and load, from the files that operators publish."""
