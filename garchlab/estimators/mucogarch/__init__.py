"""The generalised method of moments for the MUCOGARCH(1,1).

Equation numbers refer to do Rêgo Sousa, "Simulation-based estimation of time series and stochastic volatility
processes", chapter 3.
"""
