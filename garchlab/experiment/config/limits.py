"""Limits on a config, all far above real use. Each is checked before the work that it bounds."""

FILE_BYTES = 1 << 20
NESTING = 20
VALUES = 100_000
"""Counted with every alias expanded."""
SCENARIOS = 10_000
CELLS = 100_000
"""Scenarios × sample sizes × estimators."""
REPLICATIONS = 100_000_000
SAMPLE_SIZE = 10**10
REPLICATION_BYTES = 8 << 30
SEED = 2**128
