"""Where a build's work runs: processes, kernels, the cache and a cluster."""
