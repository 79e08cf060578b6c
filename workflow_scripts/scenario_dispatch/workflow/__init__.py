"""A study's settings, the files they call for, and what each file depends on."""
