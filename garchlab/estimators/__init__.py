"""Estimation methods. Each declares the models that it serves."""
