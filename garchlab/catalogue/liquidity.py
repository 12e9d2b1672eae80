"""The components of ARCH with liquidity, as (kind, name, "module:Class")."""

ENTRIES: tuple[tuple[str, str, str], ...] = (
    ("model", "arch_liquidity", "models.arch_liquidity:ArchLiquidity"),
    ("driver", "fbm", "drivers.liquidity:Fbm"),
    ("driver", "rosenblatt", "drivers.liquidity:Rosenblatt"),
    ("driver", "poisson", "drivers.liquidity:Poisson"),
    ("driver", "gamma", "drivers.liquidity:Gamma"),
    ("estimator", "yule_walker", "estimators.liquidity.yule_walker:YuleWalker"),
    ("estimator", "yule_walker_two_lags", "estimators.liquidity.yule_walker:YuleWalkerTwoLags"),
    ("estimator", "least_squares", "estimators.liquidity.observed:LeastSquares"),
    ("estimator", "qml", "estimators.liquidity.observed:Qml"),
)
