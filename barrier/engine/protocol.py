"""The two readings of the paper's algorithms: as printed, and as the authors' released code runs them."""

from dataclasses import dataclass
from typing import Literal

from barrier._util.scalars import check_choice, check_epsilon


@dataclass(frozen=True)
class Protocol:
    """Settings on which the paper's text and its authors' code differ. The defaults are the text's.

    Attributes
    ----------
    k_rule
        ``"membership"``: k is the most matroids that one element is in. ``"groups"``: the number of groups plus one.
        Either is raised to the number of knapsacks.
    r_rule
        ``"rank"``: r is the least that any constraint admits, but the knapsacks are left out where quotas or a matroid
        bound the size by themselves. ``"least"``: they are never left out. ``"limit-times-k"``: min(m, m_i·k).
    barrier_epsilon, baseline_epsilon
        ε of the barrier methods, and of Fast and the other baselines.
    guess_rule
        ``"powers"``: the powers of 1+ε from M/(1+ε) to rM. ``"multiples"``: 5M·(1+ε)^i up to 5rM, where the heuristic
        starts at 2M.
    stop_rule
        ``"target"``: Barrier-Greedy stops at f(S) ≥ (1−ε)Ω/(k+1) or γ(S) ≥ 1. ``"overflow"``: at γ(S) > 1, looked at
        after the removal step.
    order
        The order behind each member's contribution w_a: ``"index"`` or ``"insertion"``.
    size_eviction
        ``"always"``: a full size limit evicts like any matroid. ``"last-resort"``: only if no other matroid did.
    top_up
        Whether the heuristic ends by adding whatever still fits, cheapest in the first knapsack first.
    """

    k_rule: Literal["membership", "groups"] = "membership"
    r_rule: Literal["rank", "least", "limit-times-k"] = "rank"
    barrier_epsilon: float = 0.1
    baseline_epsilon: float = 0.1
    guess_rule: Literal["powers", "multiples"] = "powers"
    stop_rule: Literal["target", "overflow"] = "target"
    order: Literal["index", "insertion"] = "index"
    size_eviction: Literal["always", "last-resort"] = "always"
    top_up: bool = False

    def __post_init__(self) -> None:
        check_choice("k_rule", self.k_rule, ("membership", "groups"))
        check_choice("r_rule", self.r_rule, ("rank", "least", "limit-times-k"))
        check_choice("guess_rule", self.guess_rule, ("powers", "multiples"))
        check_choice("stop_rule", self.stop_rule, ("target", "overflow"))
        check_choice("order", self.order, ("index", "insertion"))
        check_choice("size_eviction", self.size_eviction, ("always", "last-resort"))
        check_epsilon("barrier_epsilon", self.barrier_epsilon)
        check_epsilon("baseline_epsilon", self.baseline_epsilon)


PROTOCOLS = {
    "paper": Protocol(),
    "authors": Protocol(
        k_rule="groups",
        r_rule="limit-times-k",
        barrier_epsilon=0.5,
        baseline_epsilon=0.2,
        guess_rule="multiples",
        stop_rule="overflow",
        order="insertion",
        size_eviction="last-resort",
        top_up=True,
    ),
}
