"""Improve picks on all rows: each moves to the best row of its own cluster that the limits allow, as in k-medoids."""

import time

import numpy as np

from barrier._util.arrays import Flags, Floats, Indices
from barrier._util.progress import progress_bar
from barrier.constraints.forms import Budget, Form, Quotas, Rule
from barrier.selection.goal import Goal
from barrier.selection.rows import Rows

_ROUNDS, _LEAST_GAIN = 12, 2e-5
_JUDGES, _FINALISTS, _PAIRS_AT_ONCE = 600, 32, 2**21


def improve(rows: Rows, goal: Goal, forms: list[Form], picks: Indices, fixed: Indices, deadline: float) -> Indices:
    """As many picks, which obey the same limits and are worth no less. The `fixed` ones stay."""
    ledger, shares = Ledger(forms, picks), rows.shares() * (1 - goal.share_of_scores)
    scores = goal.share_of_scores * goal.scores if goal.share_of_scores else np.zeros(rows.n)
    movable = np.flatnonzero(~np.isin(picks, fixed))
    settled: dict[int, Indices] = {}  # the cluster for which each pick was last chosen
    is_free = np.ones(rows.n, dtype=bool)
    is_free[picks] = False
    with progress_bar(rows.progress, "improving on all rows", _ROUNDS, "rounds") as advance:
        for _ in range(_ROUNDS if len(movable) else 0):
            cells, gained = rows.cells(ledger.picks), 0.0
            clusters = np.split(np.argsort(cells, kind="stable"), np.bincount(cells, minlength=len(picks)).cumsum())
            for slot in movable.tolist():
                if time.perf_counter() > deadline:
                    return np.sort(ledger.picks)
                cluster, pick = clusters[slot], ledger.picks[slot]
                if np.array_equal(settled.get(slot, ()), cluster):
                    continue
                settled[slot], free = cluster, cluster[is_free[cluster]]
                best, gain = _best_row(rows, free[ledger.admits(slot, free)], pick, cluster, shares, scores)
                if gain > 0 and ledger.move(slot, best):
                    is_free[pick], is_free[best], gained = True, False, gained + gain
            advance(1)
            if gained < _LEAST_GAIN * (1 - goal.share_of_scores):
                break
    return np.sort(ledger.picks)


def _best_row(
    rows: Rows, offered: Indices, pick: int, cluster: Indices, shares: Floats, scores: Floats
) -> tuple[int, float]:
    """A sample of a large cluster names the finalists, and the whole cluster judges them against the pick."""
    if len(cluster) > _JUDGES and len(offered) > _FINALISTS and (mass := shares[cluster].sum()):
        judges = np.random.default_rng(0).choice(cluster, _JUDGES, p=shares[cluster] / mass)
        estimates = _worth(rows, offered, judges, np.full(_JUDGES, mass / _JUDGES)) + scores[offered]
        offered = offered[np.argsort(-estimates, kind="stable")[:_FINALISTS]]
    offered = np.append(pick, offered)
    worth = _worth(rows, offered, cluster, shares[cluster]) + scores[offered]
    return int(offered[worth.argmax()]), float(worth.max() - worth[0] * (1 + 1e-9))


def _worth(rows: Rows, offered: Indices, clients: Indices, shares: Floats) -> Floats:
    blocks = np.array_split(offered, min(len(offered) * len(clients) // _PAIRS_AT_ONCE + 1, len(offered)))
    return np.concatenate([rows.similarity(block, clients) @ shares for block in blocks])


class Ledger:
    """What feasible picks use of each limit, while they are exchanged one for one."""

    def __init__(self, forms: list[Form], picks: Indices) -> None:
        self.picks = picks.copy()
        self._rules = [form for form in forms if isinstance(form, Rule)]
        self._counts = {form: form.counts(picks) for form in forms if isinstance(form, Quotas)}
        budgets = (form for form in forms if isinstance(form, Budget))
        self._spare = {form: form.room - int(form.units(picks).sum()) for form in budgets}

    def admits(self, slot: int, offered: Indices) -> Flags:
        """Which rows could take the place of one pick under the quotas and budgets."""
        pick, admitted = self.picks[[slot]], np.ones(len(offered), dtype=bool)
        for budget, spare in self._spare.items():
            admitted &= budget.units(offered) <= spare + budget.units(pick)
        for quotas, counts in self._counts.items():
            rest, groups = counts - quotas.counts(pick), quotas.membership[offered]
            is_full, is_short = (rest >= quotas.most).astype(int), (rest < quotas.least).astype(int)
            admitted &= (groups @ is_full == 0) & (groups @ is_short == is_short.sum())
        return admitted

    def move(self, slot: int, row: int) -> bool:
        """Exchange a pick for a row that is admitted, unless a rule forbids it."""
        if not all(rule.allows([*np.delete(self.picks, slot).tolist(), row]) for rule in self._rules):
            return False
        old, new = self.picks[[slot]], np.array([row])
        for budget in self._spare:
            self._spare[budget] += int(budget.units(old)[0] - budget.units(new)[0])
        for quotas, counts in self._counts.items():
            counts += quotas.counts(new) - quotas.counts(old)
        self.picks[slot] = row
        return True
