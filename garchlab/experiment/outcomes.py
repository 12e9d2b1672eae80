"""What is kept of each replication, and its form on disk."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from garchlab.arrays import Integers, Mask
from garchlab.estimators.fits import Fits
from garchlab.models.base import Model

_FIT_ARRAYS = ("estimates", "standard_errors", "status", "boundary", "reason_codes")


@dataclass(frozen=True)
class Outcomes:
    """One estimator's fits for some replications, with the model's verdicts on them."""

    replications: Integers
    fits: Fits
    in_range: Mask
    regions: dict[str, Mask]

    def __len__(self) -> int:
        return self.replications.size

    @classmethod
    def judged(cls, replications: range, fits: Fits, model: Model) -> Outcomes:
        """Ask the model where the usable estimates lie, so that summaries need not import it."""
        usable = fits.usable()
        values = np.where(usable, fits.estimates, np.nan)
        regions = {name: model.in_region(name, values) & usable.any(axis=1) for name in model.regions}
        return cls(np.arange(replications.start, replications.stop), fits, model.in_range(values) & usable, regions)

    @classmethod
    def joined(cls, parts: Sequence[Outcomes], width: int) -> Outcomes:
        """Concatenate parts, of which there may be none."""
        if len(parts) == 1:
            return parts[0]
        replications = np.concatenate([np.empty(0, np.int64), *(part.replications for part in parts)])
        fits, row = Fits.failed(replications.size, width, ""), 0
        for part in parts:
            fits.assign(slice(row, row + len(part)), part.fits)
            row += len(part)
        in_range = np.concatenate([np.empty((0, width), bool), *(part.in_range for part in parts)])
        names = set.intersection(*(set(part.regions) for part in parts)) if parts else set()
        return cls(replications, fits, in_range, {k: np.concatenate([p.regions[k] for p in parts]) for k in names})

    def select(self, rows: slice | Mask | NDArray[np.intp]) -> Outcomes:
        """Return some rows."""
        regions = {name: inside[rows] for name, inside in self.regions.items()}
        return Outcomes(self.replications[rows], self.fits.select(rows), self.in_range[rows], regions)

    def save(self, file: IO[bytes]) -> None:
        """Write consecutive replications as an ``.npz`` archive, which carries a checksum for each array."""
        arrays: dict[str, Any] = {name: getattr(self.fits, name) for name in _FIT_ARRAYS}
        arrays |= {f"region_{name}": inside for name, inside in self.regions.items()}
        reasons = np.frombuffer(json.dumps(self.fits.reasons).encode(), np.uint8)
        np.savez(file, first=self.replications[0], in_range=self.in_range, reasons=reasons, **arrays)

    @classmethod
    def load(cls, path: Path) -> Outcomes:
        """Read what `save` wrote."""
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            arrays = {name: archive[name] for name in _FIT_ARRAYS}
            fits = Fits(**arrays, reasons=json.loads(archive["reasons"].tobytes()))
            regions = {key.removeprefix("region_"): archive[key] for key in archive if key.startswith("region_")}
            return cls(archive["first"] + np.arange(len(fits)), fits, archive["in_range"], regions)
