"""A study's settings, its jobs and their fingerprints. Only this layer knows of Snakemake."""
