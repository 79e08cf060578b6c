"""Builds wind plants from the sites of NREL's WIND Toolkit.

`catalogue` lists the sites, `assignment` gives each plant its own, and `aggregate` adds them up.
"""
