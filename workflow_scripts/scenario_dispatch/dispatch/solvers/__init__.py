"""The merit order, warm HiGHS, and the devices that make large grids fit."""
