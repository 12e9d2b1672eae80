"""The characteristic-function estimators and their models, as (kind, name, "module:Class")."""

ENTRIES: tuple[tuple[str, str, str], ...] = (
    ("model", "ar1", "models.ar1:Ar1"),
    ("model", "arfima", "models.arfima:Arfima"),
    ("model", "poisson_ar", "models.poisson_ar.model:PoissonAr"),
    ("estimator", "ecf_oracle", "estimators.ecf.oracle:EcfOracle"),
    ("estimator", "ecf_simulated", "estimators.ecf.simulated:EcfSimulated"),
    ("estimator", "ecf_control_variates", "estimators.ecf.control_variates:EcfControlVariates"),
    ("estimator", "mle", "estimators.gaussian_mle:GaussianMle"),
    ("estimator", "pairwise", "estimators.pairwise:Pairwise"),
)
