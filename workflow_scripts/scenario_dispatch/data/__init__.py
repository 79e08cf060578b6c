"""The records of a study (system, profiles, window, costs), and what follows from them alone."""
