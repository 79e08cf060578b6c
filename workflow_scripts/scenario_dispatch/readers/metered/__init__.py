"""Reads metered wind, solar and load from the files that grid operators publish.

A file passes through these modules, each of which uses a few helpers:

1. `sheets` turns it into rows of cells.
2. `layout` finds its header and its timestamps, `columns` the wanted column, and `rows` reads them.
3. `readings` decides the unit and the time zone, and `clock` converts to standard time.
4. `cleaning` makes a regular series from the readings of all files.
5. `plants` splits that series among the system's plants.
"""
