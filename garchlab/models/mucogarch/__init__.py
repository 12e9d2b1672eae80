"""Stelzer's multivariate COGARCH(1,1).

Equation numbers refer to do Rêgo Sousa, "Simulation-based estimation of time series and stochastic volatility
processes", chapter 3. A symmetric matrix is held as its vech: the lower triangle, row by row.
"""
