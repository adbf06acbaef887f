"""Keep the best set so far, and end a run at its time limit or on an interrupt."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from barrier._util.arrays import Subset
from barrier.engine.meter import Exhausted, Meter
from barrier.engine.problem import Problem, exceeds


class Incumbent:
    """The best of the feasible sets on offer."""

    def __init__(self, problem: Problem) -> None:
        self._f, self._limits = problem.f, problem.limits
        self.S: Subset = ()
        self.value = 0.0 if problem.limits.meets_minimums(()) else -math.inf

    @property
    def is_feasible(self) -> bool:
        """False until a set that meets the minimums has been offered."""
        return self.value > -math.inf

    def offer(self, S: Subset) -> bool:
        """Keep S if it meets the minimums and is better, for a call. It must obey the upper limits."""
        is_better = self._limits.meets_minimums(S) and exceeds(self._f.value(S), self.value)
        if is_better:
            self.replace(S)
        return is_better

    def replace(self, S: Subset) -> None:
        """Take a feasible set that is known to be as good."""
        self._f.keep(S)
        self.S, self.value = S, self._f.recall(S)


class Clock:
    """Within `running`, the next question to the oracle after a limit or an interrupt ends the block.

    Attributes
    ----------
    stopped_by : {None, "time limit", "call limit", "interrupt"}
    """

    def __init__(self, meter: Meter, time_limit: float | None) -> None:
        self._meter = meter
        self.deadline = math.inf if time_limit is None else time.perf_counter() + time_limit
        self.stopped_by: str | None = None

    @contextmanager
    def running(self, *, timed: bool = True, grace: float = 0.0) -> Iterator[None]:
        """The block gets at least `grace` seconds."""
        deadline = max(self.deadline, time.perf_counter() + grace) if grace else self.deadline
        # A KeyboardInterrupt raised while numba passes arguments can surface as another error.
        takes_signal = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        try:
            self._meter.deadline = -math.inf if self.stopped_by else deadline if timed else math.inf
            if takes_signal:
                signal.signal(signal.SIGINT, self._interrupt)
            yield
        except Exhausted as stop:
            self.stopped_by = self.stopped_by or stop.reason
        except KeyboardInterrupt:
            self.stopped_by = "interrupt"
        finally:
            if takes_signal:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            self._meter.deadline = math.inf

    @contextmanager
    def after_a_stop(self) -> Iterator[None]:
        """For work that is due even after a stop. It may then use only compiled or known values."""
        try:
            self._meter.deadline = -math.inf if self.stopped_by else math.inf
            yield
        except Exhausted as stop:
            self.stopped_by = self.stopped_by or stop.reason
        finally:
            self._meter.deadline = math.inf

    def _interrupt(self, *_: object) -> None:
        if self.stopped_by:  # a second one breaks out of a slow objective
            raise KeyboardInterrupt
        self.stopped_by, self._meter.deadline = "interrupt", -math.inf
