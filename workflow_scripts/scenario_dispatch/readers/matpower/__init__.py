"""Systems in MATPOWER's case format, version 2."""
