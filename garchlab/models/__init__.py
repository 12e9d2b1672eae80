"""Parameters, conditions, theoretical moments and a simulator for each model."""
