"""Timing side by side. A benchmark module has a ``measure()`` that yields a `Ratio` for each claim."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Ratio:
    """A measured figure, the bound that it should meet, and the raw measurements behind it."""

    name: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


def best_seconds(*contenders: Callable[[], object], rounds: int = 3, clock=time.process_time) -> list[float]:
    """Return each contender's least time over alternating rounds. The least also leaves out compilation."""
    best = [float("inf")] * len(contenders)
    for _ in range(rounds):
        for index, contender in enumerate(contenders):
            start = clock()
            contender()
            best[index] = min(best[index], clock() - start)
    return best
