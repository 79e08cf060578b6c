"""Tables and statistics made from finished runs."""
