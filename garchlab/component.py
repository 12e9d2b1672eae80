"""What models, drivers, noise laws and estimators have in common."""

from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict


class Component(BaseModel):
    """A named, immutable part of an experiment. Its pydantic fields are its options in a config.

    The first line of a subclass's docstring and the fields' descriptions are what ``garchlab list`` prints.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    name: ClassVar[str]
    version: ClassVar[int] = 1
    """Raise it whenever the component's numbers change, so that old and new replications are never mixed."""

    def options(self) -> dict[str, Any]:
        """Return the options that differ from their defaults.

        Seeds and stored results are keyed on these alone, so a later release can add an option and move neither.
        """
        return self.model_dump(mode="json", exclude_defaults=True)

    def spec(self) -> dict[str, Any]:
        """Return the shortest config entry that rebuilds this component."""
        return {"name": self.name, **self.options()}
