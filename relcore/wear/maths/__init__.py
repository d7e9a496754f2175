"""The mathematics of wear: arrays and frames in, numbers out."""
