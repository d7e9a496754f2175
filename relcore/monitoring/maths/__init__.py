"""The mathematics of monitoring: arrays and frames in, numbers out."""
