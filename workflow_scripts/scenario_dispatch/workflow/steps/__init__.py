"""What each rule reads, in a module for each file of `rules/`."""
