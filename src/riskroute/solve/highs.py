"""The one way in to HiGHS."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import highspy

from riskroute.runtime.errors import warn

PRIMAL_SIMPLEX, DUAL_SIMPLEX = 4, 1  # values of the option `simplex_strategy`


class Highs:
    """A quiet solver on one thread. It has highspy's methods, but a call that fails raises."""

    def __init__(self, **options: object) -> None:
        self._highs = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            self.setOptionValue(name, value)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def checked(*arguments: object) -> Any:
            result = getattr(self._highs, name)(*arguments)
            if isinstance(result, highspy.HighsStatus) and result == highspy.HighsStatus.kError:
                raise RuntimeError(f"HiGHS refused {name}")
            return result

        return checked

    def start_from(self, values: object) -> None:
        solution = highspy.HighsSolution()
        solution.col_value = values  # type: ignore[assignment]
        self.setSolution(solution)

    def solve(self, seconds: float = math.inf, stop: Callable[[bool], bool] | None = None) -> bool:
        """Was the optimum found? `stop` is asked now and then, and told if HiGHS is branching."""
        highs = self._highs
        self.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0.001))
        if stop is not None:
            # Every call must answer: HiGHS keeps the last answer, even for its next run.
            highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(stop(False)))
            highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop(True)))
        # A thread's first run fixes its thread count for good, so the caller's must not be used.
        with ThreadPoolExecutor(1) as thread:
            failed = thread.submit(highs.run).result() == highspy.HighsStatus.kError
        highs.clearCallbacks()
        status = highs.getModelStatus()
        if failed:
            warn(f"HiGHS failed ({status.name}), so the plan or its bound may be weaker")
            self.clearSolver()  # so that nothing that it left counts as a solution
        return not failed and status == highspy.HighsModelStatus.kOptimal
