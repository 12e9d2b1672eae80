"""Estimators that match the characteristic function of blocks of observations.

Equation numbers refer to chapter 2 of do Rêgo Sousa's thesis, "Simulation-based estimation of time series and
stochastic volatility processes".
"""
