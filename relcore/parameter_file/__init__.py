"""The parameter file: its YAML, its layers, the Assessment, its check and its reference."""
