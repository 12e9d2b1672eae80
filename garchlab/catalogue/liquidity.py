"""The components of ARCH with liquidity, as (kind, name, "module:Class")."""

ENTRIES: tuple[tuple[str, str, str], ...] = ()
