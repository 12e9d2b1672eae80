"""Liquidity processes and Lévy processes, each with its own moments."""
