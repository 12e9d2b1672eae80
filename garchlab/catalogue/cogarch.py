"""The COGARCH and MUCOGARCH components, as (kind, name, "module:Class")."""

ENTRIES: tuple[tuple[str, str, str], ...] = ()
