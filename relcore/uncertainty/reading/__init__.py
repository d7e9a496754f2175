"""The tables of the uncertainty method: their schemas, loading and cross-checks."""
