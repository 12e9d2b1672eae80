"""A fit as text, HTML or plain data."""

import html
import math
import textwrap
from dataclasses import asdict
from typing import Any

from tabulate import tabulate

from garchlab.estimators.fits import Status
from garchlab.experiment.scenario import process_parts
from garchlab.fitting.fitted import Fitted
from garchlab.reporting.theory import WIDTH, conditions_table
from garchlab.text import json_ready

_DIAGNOSTICS = {
    "mean": "mean",
    "sd": "sd",
    "skewness": "skewness",
    "kurtosis": "kurtosis",
    "ljung_box_p": "p, residuals",
    "ljung_box_p_absolute": "p, absolute",
    "ljung_box_p_squared": "p, squared",
}


def fit_data(fitted: Fitted) -> dict[str, Any]:
    """Return the content of ``fit --format json``."""
    content: dict[str, Any] = json_ready(
        {
            "n": len(fitted.data.x),
            "estimates": fitted.estimates,
            "standard_errors": fitted.standard_errors(),
            "intervals": fitted.intervals(),
            "status": fitted.status.name.lower(),
            "reason": fitted.reason,
            **{key: part.spec() for key, part in process_parts(fitted.model).items()},
            "estimator": fitted.estimator.spec(),
            "details": {key: float(value) for key, value in fitted.details.items()},
            "conditions": [
                {
                    "name": c.name,
                    "expression": c.expression,
                    "value": float(c.value),
                    "bound": float(c.bound),
                    "holds": c.holds,
                }
                for c in fitted.conditions
            ],
            "diagnostics": fitted.diagnostics,
            "bootstrap": asdict(fitted.bootstrap) if fitted.bootstrap else None,
        }
    )
    return content


def fit_text(fitted: Fitted) -> str:
    """Return what ``fit`` prints."""
    blocks = [textwrap.fill(heading(fitted), WIDTH)]
    blocks += [f"{title}\n{table}".lstrip("\n") for title, table in _tables(fitted, "simple")]
    if fitted.conditions:
        blocks.append(f"Conditions at the estimate\n{conditions_table(fitted.conditions)}")
    return "\n\n".join(blocks + [textwrap.fill(line, WIDTH) for line in _remarks(fitted)]) + "\n"


def fit_html(fitted: Fitted) -> str:
    """Return the fit for a notebook."""
    parts = [f"<p><strong>{html.escape(heading(fitted))}</strong></p>"]
    parts += [f"<p>{html.escape(title)}</p>{table}" for title, table in _tables(fitted, "html")]
    parts.append(f"<pre>{html.escape(conditions_table(fitted.conditions))}</pre>")
    return "".join(parts + [f"<p>{html.escape(line)}</p>" for line in _remarks(fitted)])


def heading(fitted: Fitted) -> str:
    """Say what was fitted to what."""
    series = fitted.series
    columns = f" ({', '.join(series.columns)})" if any(not name.isdigit() for name in series.columns) else ""
    span = "" if series.dates is None else ", {} to {}".format(*series.dates[[0, -1]].astype("datetime64[D]"))
    return (
        f"{fitted.model.name} by {fitted.estimator.name}: {len(series.x):,} values from {series.source}{columns}{span}"
    )


def _tables(fitted: Fitted, format: str) -> list[tuple[str, str]]:
    def table(headings: list[str], rows: list[list[Any]], style: str = ".6g") -> str:
        cells = [[row[0], *("–" if math.isnan(value) else f"{value:{style}}" for value in row[1:])] for row in rows]
        alignment = ["left"] + ["right"] * (len(headings) - 1)
        return str(tabulate(cells, headings, format, disable_numparse=True, colalign=alignment))

    errors, intervals, ends = fitted.standard_errors(), fitted.intervals(), ["95% from", "to"]
    rows = [[name, value, errors[name], *intervals[name]] for name, value in fitted.estimates.items()]
    tables = [("", table(["parameter", "estimate", "std. error", *ends], rows))]
    if fitted.details:
        details = [(key.replace("_", " "), f"{value:.9g}") for key, value in fitted.details.items()]
        tables.append(
            ("", str(tabulate(details, tablefmt="plain" if format == "simple" else format, disable_numparse=True)))
        )
    if boot := fitted.bootstrap:
        rows = [
            [k, boot.corrected[k], boot.bias[k], boot.standard_errors[k], *boot.intervals[k], boot.used[k]]
            for k in errors
        ]
        title = f"Parametric bootstrap, {boot.replications:,} replications"
        tables.append((title, table(["parameter", "corrected", "bias", "std. error", *ends, "used"], rows)))
    if checks := fitted.diagnostics:
        rows = [
            [f"x{i}" if len(checks) > 1 else "x", *(own[key] for key in _DIAGNOSTICS)]
            for i, own in enumerate(checks, 1)
        ]
        title = f"Standardised residuals, with Ljung–Box tests over {checks[0]['ljung_box_lags']} lags"
        tables.append((title, table(["", *_DIAGNOSTICS.values()], rows, ".4f")))
    return tables


def _remarks(fitted: Fitted) -> list[str]:
    remarks = []
    if fitted.status is Status.NOT_CONVERGED:
        remarks.append(f"NOT CONVERGED: {fitted.reason}. These are the last values of the search.")
    elif fitted.reason:
        remarks.append(f"Note: {fitted.reason}.")
    if fitted.complete and all(map(math.isnan, fitted.standard_errors().values())):
        remarks.append("No formula gives standard errors for this fit. --bootstrap 500 estimates them.")
    if fitted.complete and not fitted.diagnostics:
        remarks.append(
            "There are no residuals, because the volatility cannot be filtered from this data at this estimate."
        )
    return remarks
