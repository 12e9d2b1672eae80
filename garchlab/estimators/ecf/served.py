"""Which models the simulation-based estimators serve: any `BlockModel`, and `garch` through its own extension."""

from garchlab.errors import InputError
from garchlab.models.base import Model
from garchlab.models.blocks import BlockModel
from garchlab.models.garch import Garch
from garchlab.models.garch_blocks import GarchBlocks


def with_blocks(model: type[Model]) -> type[Model]:
    """Return the class that stands in for a model when blocks are wanted. For most it is the model's own."""
    return GarchBlocks if model is Garch else model


def as_block_model(model: Model) -> BlockModel:
    """Return the model with its ability to draw blocks, or raise `InputError`."""
    if isinstance(model, BlockModel):
        return model
    extended = with_blocks(type(model))
    if not issubclass(extended, BlockModel):
        raise InputError(f"{model.name} cannot draw blocks, so its characteristic function cannot be simulated.")
    return extended(**dict(model))
