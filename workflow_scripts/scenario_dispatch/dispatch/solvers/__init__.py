"""The merit order, warm HiGHS, and the methods that keep the LP of a large grid small."""
