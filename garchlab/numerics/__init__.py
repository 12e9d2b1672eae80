"""Numerical building blocks that know nothing of models: optimisers, transforms and covariance estimates."""
