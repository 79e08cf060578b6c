"""Reads metered wind, solar and load from the files that grid operators publish.

A file passes through these modules, each of which uses a few helpers:

1. `sheets` turns it into rows of cells.
2. `head` finds its header, `layout` its columns of times, and `columns` the wanted column.
3. `rows` reads them, and `timestamps` parses their dates and times of day.
4. `readings` decides the unit and the time zone, and `clock` converts to standard time.
5. `cleaning` makes a regular series from the readings of all files.
6. `plants` splits that series among the system's plants.
"""
