"""Ways of making scenarios: one module each, named in `scenario_dispatch.strategies.registry`."""
