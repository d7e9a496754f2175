"""The core of the storage method: arrays and frames in, numbers out."""
