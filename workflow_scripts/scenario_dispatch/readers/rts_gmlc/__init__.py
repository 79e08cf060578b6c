"""Reads systems in the RTS-GMLC layout. Start at `source`."""
