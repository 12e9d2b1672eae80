"""An estimator on a user's own series."""
