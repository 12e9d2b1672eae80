"""From a config to stored replications and their summary."""
