"""Timings, as ratios within one run. `make benchmark` runs them; pytest does not."""
