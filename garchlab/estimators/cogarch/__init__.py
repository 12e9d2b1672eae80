"""Estimators of the COGARCH(1,1).

Equation numbers refer to do Rêgo Sousa, "Simulation-based estimation of time series and stochastic volatility
processes", chapter 1. Each estimator fits squared returns divided by their mean, and scales β back.
"""
