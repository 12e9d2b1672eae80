"""The LARCH, GQARCH and GARCH components, as (kind, name, "module:Class")."""

ENTRIES: tuple[tuple[str, str, str], ...] = (
    ("model", "larch", "models.larch:Larch"),
    ("model", "glarch", "models.larch:Glarch"),
    ("model", "larch_long_memory", "models.larch:LarchLongMemory"),
    ("model", "gqarch", "models.gqarch:Gqarch"),
    ("model", "agarch", "models.garch:Agarch"),
    ("model", "garch", "models.garch:Garch"),
    ("estimator", "abs_ls", "estimators.arch_infinity.larch:AbsLs"),
    ("estimator", "abs_ls_weighted", "estimators.arch_infinity.larch:AbsLsWeighted"),
    ("estimator", "abs_ls_two_step", "estimators.arch_infinity.larch:AbsLsTwoStep"),
    ("estimator", "weighted_ls", "estimators.arch_infinity.larch:WeightedLs"),
    ("estimator", "smoothed_qml", "estimators.arch_infinity.larch:SmoothedQml"),
    ("estimator", "qml", "estimators.arch_infinity.qml:Qml"),
)
