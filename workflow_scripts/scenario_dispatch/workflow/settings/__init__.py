"""From config files and flags to checked studies."""
