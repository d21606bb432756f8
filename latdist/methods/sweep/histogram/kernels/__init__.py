"""One step of a sweep of histograms: sorted states in, sorted states out."""
