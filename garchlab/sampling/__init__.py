"""Random streams, noise laws and stationary Gaussian sequences."""
