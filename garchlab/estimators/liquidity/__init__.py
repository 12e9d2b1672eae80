"""Estimators of ARCH with liquidity."""
