"""From files to a `System` and its `Wind`: a folder for each format, named in `formats`."""
