"""The core of the growth method: arrays and frames in, numbers out."""
