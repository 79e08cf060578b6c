"""Reads files into a `System` and its `Profiles`. Each format has a folder, listed in `formats`.

All CSV files are split into cells by `delimited`.
"""
