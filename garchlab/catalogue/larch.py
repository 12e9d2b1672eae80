"""The LARCH, GQARCH and GARCH components, as (kind, name, "module:Class")."""

ENTRIES: tuple[tuple[str, str, str], ...] = (
    ("model", "larch", "models.larch:Larch"),
    ("model", "glarch", "models.larch:Glarch"),
    ("model", "larch_long_memory", "models.larch:LarchLongMemory"),
    ("model", "gqarch", "models.gqarch:Gqarch"),
    ("model", "agarch", "models.garch:Agarch"),
    ("model", "garch", "models.garch:Garch"),
)
