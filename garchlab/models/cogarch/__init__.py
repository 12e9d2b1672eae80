"""The COGARCH(1,1) model of Klüppelberg, Lindner and Maller.

Equation numbers refer to do Rêgo Sousa, "Simulation-based estimation of time series and stochastic volatility
processes", chapter 1.
"""
