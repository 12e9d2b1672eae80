"""Building the model and estimator for a user's series, from entries like a config's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from garchlab.errors import InputError, suggestion
from garchlab.estimators.base import Estimator
from garchlab.experiment.config.components import build_estimator, build_model, estimators_of, model_class
from garchlab.experiment.config.nodes import Node, folded
from garchlab.models.base import Data, Model


def choose_model(
    entries: Mapping[str, Node], data: Data, order: Sequence[int], extra: Sequence[str], notes: list[str]
) -> Model:
    """Return the model with the names to estimate. Where it needs a driver and has none, assume one and say so."""
    kind = model_class(entries["model"])
    if kind.driver_kind and "driver" not in entries:
        assumed = kind.assumed_driver(data)
        if assumed is None:
            covariates = f", or the observed {' and '.join(kind.covariates)} (--volume)" if kind.covariates else ""
            raise InputError(f"{kind.name} needs the law of its driver (--driver){covariates}.")
        entries = {**entries, "driver": Node.of(assumed, "--driver")}
        options = ", ".join(f"{key}: {value}" for key, value in assumed.items())
        notes.append(f"Where the driver's law matters, it is taken to be {{{options}}}. Change it with --driver.")
    model = build_model(entries)
    names = model.names_for(tuple(order), data.x.shape[1] if data.x.ndim > 1 else 1)
    optional = [name for name, parameter in model.parameters.items() if parameter.optional and not name[-1].isdigit()]
    for name in set(map(folded, extra)) - set(optional):
        raise InputError(f"{model.name} has no optional parameter '{name}'. {suggestion(name, optional)}")
    added = [name for name in optional if name in map(folded, extra) and name not in names]
    return model.for_series(data).model_copy(update={"names": (*names, *added)})


def choose_estimator(entry: Node | None, model: Model, data: Data) -> Estimator:
    """Return the estimator asked for, or else the model's default, or the first that can do with this data."""
    if entry is None or (isinstance(entry.value, dict) and "name" not in map(folded, entry.value)):
        usable = [name for name, each in estimators_of(type(model)).items() if set(each.needs) <= set(data.covariates)]
        if not usable:
            raise InputError(f"No estimator serves {model.name}.")
        name = Node(model.default_estimator if model.default_estimator in usable else usable[0], "--estimator")
        entry = name if entry is None else replace(entry, value={"name": name, **entry.mapping()})
    estimator, _ = build_estimator(entry, model)
    if estimator.starts_from_truth():
        entry.fail("real data have no true parameter to start from. Remove 'start: truth'.")
    for covariate in set(estimator.needs) - set(data.covariates):
        entry.fail(f"{estimator.name} needs the observed {covariate}. Name its column with --volume.")
    return estimator
