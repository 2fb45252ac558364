"""A bar for runs that last."""

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator

from tqdm import tqdm


class _Bar(tqdm):  # type: ignore[misc, type-arg, unused-ignore]
    """tqdm's own lock would fix how multiprocessing starts, and its thread would meet a fork."""

    monitor_interval = 0
    _lock = threading.RLock()


@contextlib.contextmanager
def progress_bar(steps: int, wanted: bool | None) -> Iterator[Callable[[int], object]]:
    """Yields a function that takes the steps just made. By default a log file gets no bar."""
    if wanted is None:
        wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    with _Bar(total=steps, unit=" steps", delay=2, disable=not wanted, leave=False) as bar:
        yield bar.update
