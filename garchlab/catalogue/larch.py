"""The LARCH, GQARCH and GARCH components, as (kind, name, "module:Class")."""

ENTRIES: tuple[tuple[str, str, str], ...] = ()
