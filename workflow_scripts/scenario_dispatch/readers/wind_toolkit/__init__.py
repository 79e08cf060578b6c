"""Wind plants built from raw WIND Toolkit sites."""
