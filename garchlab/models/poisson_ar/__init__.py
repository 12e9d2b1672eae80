"""Poisson counts driven by a latent Gaussian autoregression."""
