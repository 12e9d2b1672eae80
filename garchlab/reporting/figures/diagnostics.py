"""The figure of a fit, after section 4.2 of Bardet, "A new estimator for LARCH processes"."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from garchlab.arrays import Array, Vector
from garchlab.fitting.diagnostics import correlogram
from garchlab.fitting.fitted import Fitted
from garchlab.numerics.correlation import lagged_means
from garchlab.reporting.figures.canvas import COLOURS, INK, PAGE_INCHES, Drawing, legend
from garchlab.reporting.fit import heading

LAGS = 50
MOST_POINTS = 20_000


def fit_figure(fitted: Fitted) -> Drawing:
    """Draw the fitted volatility, the leverage function and the correlograms, for the first coordinate."""
    figure = Figure(figsize=(PAGE_INCHES, 6.6), layout="constrained")
    figure.suptitle(textwrap.fill(heading(fitted), 85))
    axes = figure.subplot_mosaic([["series", "series"], ["leverage", "power"], ["residuals", "absolute"]])
    x, model, theta = _first(fitted.data.x), fitted.model, fitted.estimates
    lags, power = min(LAGS, x.size // 4), model.correlated_power
    times = np.arange(x.size) if fitted.series.dates is None else fitted.series.dates
    shown = slice(None, None, -(-x.size // MOST_POINTS))
    handles = {"data": axes["series"].plot(times[shown], x[shown], color=COLOURS[0], linewidth=0.4)[0]}
    axes["series"].set_title("The series, within two fitted conditional standard deviations")
    axes["series"].margins(x=0)
    for sign in (-2, 2) if fitted.moments else ():
        mean, sd = map(_first, fitted.moments or ())
        (handles["fitted model"],) = axes["series"].plot(
            times[shown], (mean + sign * sd)[shown], color=COLOURS[1], linewidth=0.6
        )
    _stems(axes["leverage"], lagged_means(x - x.mean(), x**2 - np.mean(x**2), lags)[1:], "Leverage, Cov(x²ₜ₊ₖ, xₜ)")
    _stems(axes["power"], correlogram(x**power, lags), f"Autocorrelation of x{'²' * (power == 2)}")
    for key, theory in (("leverage", model.leverage), ("power", model.autocorrelation)) if fitted.complete else ():
        with np.errstate(all="ignore"):
            curve = theory(theta, lags)
        if curve is not None:
            (handles["fitted model"],) = axes[key].plot(np.arange(1, lags + 1), curve, color=COLOURS[1])
    for key, transform, title in (("residuals", np.positive, "residuals"), ("absolute", np.abs, "absolute residuals")):
        if fitted.residuals is None:
            axes[key].remove()
            continue
        _stems(axes[key], correlogram(transform(_first(fitted.residuals)), lags), f"Autocorrelation of the {title}")
        for sign in (-1, 1):
            handles["95% band under independence"] = axes[key].axhline(
                sign * 1.96 / np.sqrt(x.size), color=INK, linestyle="--", linewidth=0.6
            )
    legend(figure, handles)
    return Drawing("fit", "The fitted volatility, the leverage function and correlograms.", figure)


def _stems(panel: Axes, values: Vector, title: str) -> None:
    panel.vlines(np.arange(1, values.size + 1), 0, values, color=COLOURS[0], linewidth=1.4)
    panel.axhline(0, color=INK, linewidth=0.5)
    panel.set(title=title, xlabel="lag k")


def _first(series: Array) -> Vector:
    return series.reshape(len(series), -1)[:, 0]
