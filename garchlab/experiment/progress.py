"""The progress bar, counted in seconds of predicted work."""

import sys
import time

from tqdm import tqdm

PRIOR_SECONDS = 10
"""The time left trusts the pilots as much as this long a run, so that starting the workers does not distort it."""


class Progress:
    """Shows on standard error, and only if that is a terminal."""

    def __init__(self, name: str, shown: bool) -> None:
        layout, hidden = "{desc} {percentage:3.0f}% |{bar}| {elapsed} gone{postfix}", None if shown else True
        self._bar = tqdm(desc=name, bar_format=layout, disable=hidden, leave=False, miniters=0, file=sys.stderr)
        self._total = self._done = self._start = 0.0
        self._workers = 1

    def begin(self, seconds: float, workers: int) -> None:
        """Start a round of about so many seconds of work."""
        self._total, self._done, self._start, self._workers = seconds, 0.0, time.monotonic(), workers
        self._bar.reset(total=seconds)
        self.advance(0)

    def advance(self, seconds: float) -> None:
        """Count a finished chunk."""
        step = min(seconds, self._total - self._done)
        self._done += step
        pace = (time.monotonic() - self._start + PRIOR_SECONDS) / (self._done + PRIOR_SECONDS * self._workers)
        self._bar.set_postfix_str(f"{tqdm.format_interval(pace * (self._total - self._done))} left", refresh=False)
        self._bar.update(step)

    def close(self) -> None:
        """Clear the bar."""
        self._bar.close()
