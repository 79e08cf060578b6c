"""Systems in the RTS-GMLC layout."""
