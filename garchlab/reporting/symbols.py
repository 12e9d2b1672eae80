"""Parameters' names as the papers print them."""

import re

_GREEK = dict(zip(("alpha", "beta", "gamma", "eta", "phi", "sigma", "omega", "mu"), "αβγηφσωμ", strict=True))
_SYMBOL = re.compile(rf"({'|'.join(_GREEK)}|[A-Za-z])([0-9]*)(_prime)?")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def symbol(parameter: str) -> str:
    """Return α₀ for alpha0, and a name that is no symbol as it is."""
    match = _SYMBOL.fullmatch(parameter)
    return (
        _GREEK.get(match[1], match[1]) + match[2].translate(_SUBSCRIPTS) + "′" * bool(match[3]) if match else parameter
    )


def latex_symbol(parameter: str) -> str | None:
    """Return the same in math mode, or None for a name that is no symbol."""
    if (match := _SYMBOL.fullmatch(parameter)) is None:
        return None
    letter = "\\" * (match[1] in _GREEK) + match[1]
    return "$" + letter + f"_{{{match[2]}}}" * bool(match[2]) + "'" * bool(match[3]) + "$"
