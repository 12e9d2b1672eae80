"""The estimators of the LARCH, GQARCH and GARCH models, which all minimise a mean loss by scoring."""
