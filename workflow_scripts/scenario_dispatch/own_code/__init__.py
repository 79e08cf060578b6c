"""Users' Python files: strategies and error models."""
