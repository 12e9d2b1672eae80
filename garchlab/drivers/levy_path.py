"""A piece of a Lévy process as a list of events: its jumps, merged with the times of observation."""

from dataclasses import dataclass

from garchlab.arrays import Integers, Matrix, Vector
from garchlab.compiled import kernel


@dataclass(frozen=True)
class LevyPath:
    """The randomness behind some consecutive returns. An observation is an event whose jump is zero."""

    delta: float
    gaps: Vector
    """The time from the previous event to each event."""
    jumps: Matrix
    """A row for each event."""
    ends: Integers
    """Return i is made of the events from ``ends[i − 1]`` up to, but without, ``ends[i]``."""
    diffusion: Matrix
    """For each return, a normal vector with the variance of L's continuous part over one unit of time."""


@kernel
def merge_events(waits: Vector, sizes: Matrix, delta: float, gaps: Vector, jumps: Matrix, ends: Integers) -> None:
    """Fill ``gaps``, ``ends`` and the zeroed ``jumps`` from waiting times that reach beyond the last observation."""
    jump = event = 0
    wait = waits[0]
    for i in range(ends.size):
        remaining = delta
        while wait < remaining and jump + 1 < waits.size:
            gaps[event] = wait
            for axis in range(sizes.shape[1]):
                jumps[event, axis] = sizes[jump, axis]
            remaining -= wait
            jump += 1
            event += 1
            wait = waits[jump]
        gaps[event] = remaining
        wait -= remaining
        event += 1
        ends[i] = event
