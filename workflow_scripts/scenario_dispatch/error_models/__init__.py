"""Distributions of the persistence forecast's error."""
