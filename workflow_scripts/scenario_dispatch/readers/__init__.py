"""Readers of systems in the RTS-GMLC layout."""
