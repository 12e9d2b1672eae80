"""The COGARCH and MUCOGARCH components, as (kind, name, "module:Class")."""

ENTRIES: tuple[tuple[str, str, str], ...] = (
    ("model", "cogarch", "models.cogarch.model:Cogarch"),
    ("model", "mucogarch", "models.mucogarch.model:Mucogarch"),
    ("driver", "variance_gamma", "drivers.levy:VarianceGamma"),
    ("driver", "compound_poisson", "drivers.levy:CompoundPoisson"),
    ("estimator", "moments", "estimators.cogarch.moments:Moments"),
    ("estimator", "prediction", "estimators.cogarch.prediction:Prediction"),
    ("estimator", "indirect", "estimators.cogarch.indirect:Indirect"),
    ("estimator", "indirect_simulated", "estimators.cogarch.indirect:IndirectSimulated"),
    ("estimator", "pseudo_ml", "estimators.cogarch.pseudo_ml:PseudoMl"),
    ("estimator", "gmm", "estimators.mucogarch.gmm:Gmm"),
)
