"""The core of the components method: arrays and frames in, numbers out."""
