"""Reads a PyPSA network. Only `network.py` imports PyPSA, which is an optional extra."""
