"""The characteristic-function estimators and their models, as (kind, name, "module:Class")."""

ENTRIES: tuple[tuple[str, str, str], ...] = ()
