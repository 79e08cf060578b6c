"""Error models: each gives the distribution of the persistence forecast's error in an interval."""
