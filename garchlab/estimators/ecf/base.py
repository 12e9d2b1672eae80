"""What the three characteristic-function estimators share: their options and their view of the data."""

from dataclasses import dataclass

from pydantic import Field

from garchlab.arrays import Matrix, Vector
from garchlab.errors import InputError
from garchlab.estimators.base import Estimator
from garchlab.estimators.box_search import Minimum, require_variation
from garchlab.estimators.ecf.served import as_block_model
from garchlab.estimators.ecf.weights import Weight, quadrature
from garchlab.models.base import Model
from garchlab.models.blocks import BlockModel, BlockSampler, Search, observed_blocks


@dataclass(frozen=True)
class Problem:
    """One series made ready to fit. The series and its blocks are divided by ``unit``."""

    model: BlockModel
    search: Search
    weight: Weight
    unit: float
    x: Vector
    blocks: Matrix

    def quadrature(self, count: int) -> tuple[Matrix, Vector]:
        """Return nodes and masses for integrals against the weight."""
        return quadrature(self.weight, len(self.blocks), count, float(self.x.var()))

    def scaled(self, sampler: BlockSampler) -> BlockSampler:
        """Return a sampler whose blocks are in the same unit as the data."""
        return sampler if self.unit == 1 else lambda theta: sampler(theta) / self.unit

    def has_errors(self, minimum: Minimum) -> bool:
        """Return whether the sandwich of Theorem 2.3.3 exists: at an inner point, for blocks that are smooth in θ."""
        return minimum.interior and not self.model.discrete


class ChfEstimator(Estimator):
    """Minimises a weighted distance between the blocks' empirical characteristic function and the model's."""

    p: int = Field(default=3, ge=1, le=50, description="Observations in a block")
    weight: Weight | None = Field(
        default=None, description="Weight function w(t); by default laplace for counts and gaussian otherwise"
    )
    standardise: bool = Field(
        default=True,
        description="Divide continuous data by a first estimate of their scale, so that their unit does not matter",
    )

    def check(self, model: Model) -> None:
        shortest = as_block_model(model).shortest_block
        if self.p < shortest:
            raise InputError(f"Blocks of p = {self.p} do not identify {model.name}. Set p to {shortest} or more.")

    def minimum_n(self, model: Model) -> int:
        return 2 * self.p + len(model.names)

    def memory(self, model: Model, n: int) -> int:
        return 32 * n * (self.p + len(model.names))

    def problem(self, x: Vector, model: Model) -> Problem:
        """Return the series ready to fit, or raise `EstimationError`."""
        require_variation(x)
        model = as_block_model(model)
        search = model.search(x)
        unit = search.unit if self.standardise else 1.0
        weight = self.weight or ("laplace" if model.discrete else "gaussian")
        return Problem(model, search, weight, unit, x / unit, observed_blocks(x / unit, self.p))
