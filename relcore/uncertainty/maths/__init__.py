"""The core of the uncertainty method: arrays and frames in, numbers out."""
