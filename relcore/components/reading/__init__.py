"""The tables of the components method: their schemas, loading and cross-checks."""
