"""The public entry: check the arguments, run an algorithm, and check its answer."""

import time
from collections.abc import Iterable
from dataclasses import replace

from barrier._util.scalars import check_choice
from barrier.constraints import Constraint, Knapsack, as_constraints
from barrier.engine.callable_oracle import PlainOracle
from barrier.engine.options import DEFAULT_MAX_PAIRS, Options
from barrier.engine.oracle import Meter
from barrier.engine.problem import Problem, oracle_for
from barrier.engine.protocol import PROTOCOLS, Protocol
from barrier.engine.region import FeasibleRegion
from barrier.engine.registry import Guarantee, find_algorithm
from barrier.objectives.base import Objective, check_objective
from barrier.result import Result, share_in_words


def maximize(
    objective: Objective,
    constraints: Constraint | Iterable[Constraint] | None = (),
    algorithm: str = "barrier-search",
    protocol: str | Protocol = "paper",
    epsilon: float | None = None,
    seed: int = 0,
    *,
    barrier_level: float | None = None,
    effort: float = 1.0,
    time_limit: float | None = None,
    max_pairs: int = DEFAULT_MAX_PAIRS,
    certify: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Result:
    """Choose a valuable set that obeys every constraint.

    Parameters
    ----------
    objective : Coverage, FacilityLocation, FeatureBased, LogDet or SetFunction
    constraints : iterable of SizeLimit, GroupLimits, Matroid and Knapsack
        Any number of each.
    algorithm : str
        One of `algorithm_names()`.
    protocol : {"paper", "authors"} or Protocol
        Whether the paper's algorithms run as printed or as the authors' code runs them.
    epsilon : float, optional
        The accuracy of the grids of guesses and thresholds, from 0.001 to below 1. By default the protocol's.
    seed : int
        Decides the random choices of ``barrier-search``.
    barrier_level : float, optional
        λ of ``barrier-heuristic``; by default the number of knapsacks.
    effort : float
        Scales the number of steps of ``barrier-search``.
    time_limit : float, optional
        Seconds after which ``barrier-search`` or ``exact`` returns its best set so far. ``exact`` takes 60 by default.
        A run that the limit cuts short is not reproducible.
    max_pairs : int
        ``barrier-greedy++`` refuses an instance with more feasible pairs.
    certify : bool
        Whether to compute `upper_bound` as well, so that the result has a `certified_share`.
    threads : int, optional
        The most cores that ``barrier-greedy++`` uses; all by default. The answer does not depend on it.
    progress : bool
        Whether long runs show a progress bar on standard error.

    Returns
    -------
    Result

    Raises
    ------
    ValueError
        For bad input, naming the argument and the element.

    References
    ----------
    A. Badanidiyuru, A. Karbasi, E. Kazemi and J. Vondrák, "Submodular Maximization Through Barrier Functions",
    NeurIPS 2020.
    """
    start = time.perf_counter()
    check_objective(objective)
    constraints = as_constraints(constraints)
    method = find_algorithm(algorithm)
    if not isinstance(protocol, Protocol):
        check_choice("protocol", protocol, PROTOCOLS)
        protocol = PROTOCOLS[protocol]
    options = Options(protocol, epsilon, seed, barrier_level, effort, time_limit, max_pairs, threads, progress)
    if time_limit is not None and not method.anytime:
        raise ValueError(f"time_limit does not apply to {algorithm}, which always runs to its end")
    limits = FeasibleRegion.of(constraints, objective.n)
    f = oracle_for(objective, Meter(), memoising=method.anytime)
    f.value(())
    empty_value = f.raw_value(()) if isinstance(f, PlainOracle) else 0.0

    answer = method.run(Problem(objective, f, limits, options))

    selected = sorted(answer.selected)
    _check_feasible(constraints, selected, algorithm)
    value = f.raw_value(answer.selected) if isinstance(f, PlainOracle) else objective.value(selected)
    result = Result(
        selected=selected,
        value=value,
        oracle_calls=f.meter.calls,
        evaluations=f.meter.evaluations,
        loads=tuple(constraint.load(selected) for constraint in constraints if isinstance(constraint, Knapsack)),
        seconds=time.perf_counter() - start,
        algorithm=algorithm,
        guarantee=_in_words(answer.guarantee),
        guaranteed_share=answer.guarantee.share if answer.guarantee else None,
        stopped_early=answer.stopped_early,
    )
    if answer.upper_bound is not None:
        is_optimal = answer.upper_bound <= f.recall(answer.selected)
        return replace(result, upper_bound=value if is_optimal else max(empty_value + answer.upper_bound, value))
    if certify and answer.stopped_early != "interrupt":
        from barrier.bounds import upper_bound

        return replace(result, upper_bound=upper_bound(objective, constraints, selected, time_limit=time_limit))
    return result


def _check_feasible(constraints: list[Constraint], selected: list[int], algorithm: str) -> None:
    for constraint in constraints:
        if not constraint.allows(selected):
            raise ValueError(
                f"{algorithm} arrived at {selected}, which {constraint!r} rejects; "
                "an independence oracle must accept every subset of a set that it accepts, each time it is asked"
            )


def _in_words(guarantee: Guarantee | None) -> str:
    return f"{share_in_words(guarantee.share)}: {guarantee.formula}" if guarantee else "none"
