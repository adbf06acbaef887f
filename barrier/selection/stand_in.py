"""A sparse facility location that ranks sets of about a given size as the full one would."""

import math
from typing import NamedTuple

import numpy as np

from barrier._util.arrays import Indices, Matrix
from barrier.constraints.forms import Budget, Form, Quotas, Size
from barrier.objectives import FacilityLocation
from barrier.objectives.facility_location.objective import sample_clients
from barrier.objectives.features.index import find_neighbours
from barrier.objectives.features.similarity import to_similarities
from barrier.selection.rows import Rows

_CLIENTS_A_PICK, _LEAST_CLIENTS = 20, 256
_PICKS_IN_REACH, _LEAST_NEIGHBOURS = 3, 20
_MOST_LINKS = 40_000_000
_LINKS_A_LEVEL = _THINNING = 8


class StandIn(NamedTuple):
    f: FacilityLocation
    words: str


def stand_in_for(rows: Rows, picks: int, seed: int) -> StandIn:
    """Each client is linked to so many of its nearest rows that a few picks are likely to be among them.

    Those links alone would take a tight cluster for several. So each client is also linked to its nearest few in ever
    thinner samples of the rows, through which one pick can serve a wide region.
    """
    n = rows.n
    neighbours = min(max(math.ceil(_PICKS_IN_REACH * n / picks), _LEAST_NEIGHBOURS), n)
    count = max(min(_CLIENTS_A_PICK * picks, _MOST_LINKS // neighbours), 10 * picks)
    count = max(count, min(_LEAST_CLIENTS, _MOST_LINKS // neighbours))
    clients, weights = sample_clients(n, count, rows.weights, seed)
    served = rows.features if len(clients) == n else rows.features[clients]
    graph = _links(rows, served, None, neighbours, own=None if len(clients) == n else clients)
    order, size = np.random.default_rng([seed, 1]).permutation(n), min(picks, n) // 2
    while size > 1:
        graph = graph.maximum(_links(rows, served, np.sort(order[:size]), _LINKS_A_LEVEL))
        size = size // _THINNING if size < _LINKS_A_LEVEL else max(size // _THINNING, _LINKS_A_LEVEL - 1)
    who = "each row" if len(clients) == n else f"each of {len(clients):,} sampled rows"
    words = f"a sparse graph that links {who} to its {neighbours:,} nearest rows and a few distant ones"
    return StandIn(FacilityLocation(graph, weights), words)


def _links(rows: Rows, served: Matrix, level: Indices | None, count: int, own: Indices | None = None) -> Matrix:
    offered = rows.features if level is None else rows.features[level]
    nearest = find_neighbours(served, offered, count, rows.metric, rows.progress)
    if own is not None:  # a sampled row stands for others, to which it is not as close as to itself
        is_own = nearest.positions == own[:, None]
        next_nearest = nearest.distances.min(axis=1, where=~is_own, initial=math.inf, keepdims=True)
        np.copyto(nearest.distances, next_nearest, where=is_own)
    if level is not None:
        nearest = nearest._replace(positions=level[nearest.positions])
    return nearest.graph(to_similarities(nearest.distances, rows.decay), rows.n)


def likely_picks(forms: list[Form], n: int) -> int:
    """A guess at the size of the answer, from 1 to n."""
    guesses: list[float] = [n]
    for form in forms:
        if isinstance(form, Size):
            guesses.append(form.most)
        elif isinstance(form, Quotas):
            sizes = np.bincount(form.membership.indices, minlength=len(form.labels))
            guesses.append(np.minimum(form.most, sizes).sum() + np.count_nonzero(np.diff(form.membership.indptr) == 0))
        elif isinstance(form, Budget):  # good picks are cheap, but not the very cheapest
            cheap = float(np.quantile(form.costs, 0.1))
            most = int(np.searchsorted(np.sort(form.costs).cumsum(), form.amount, side="right"))
            guesses.append(min(most, form.amount / cheap) if cheap else most)
    return max(int(min(guesses)), 1)
