"""Reads systems in MATPOWER's case format, version 2. Start at `source`."""
