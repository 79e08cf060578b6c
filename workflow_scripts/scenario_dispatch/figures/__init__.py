"""Figures. Each function takes tables and returns a Matplotlib figure."""
