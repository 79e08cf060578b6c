"""Ways of making scenarios: one module each, named in `registry.py`."""
