"""Each file format, from its bytes to rows of text cells."""
