"""The tables of the storage method: their schemas, loading and cross-checks."""
