"""Sums of objectives, a team under quotas and a budget, and passages for a prompt."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from barrier import Coverage, FacilityLocation, FeatureBased, GroupLimits, Knapsack, Linear, LogDet, SizeLimit, maximize
from barrier.experiments.bench.generated import clustered_points, random_costs, sparse_rows
from barrier.experiments.bench.measurement import Measurement, fastest


def measure() -> Iterator[Measurement]:
    yield from _sums()
    yield _team()
    yield from _passages()


def _sums() -> Iterator[Measurement]:
    n = 3000
    points, rows = clustered_points(n, 32), sparse_rows(n, n, 10)
    parts = {
        "facility location": FacilityLocation.from_features(points),
        "log-det": LogDet.from_features(points),
        "coverage": Coverage(rows),
        "√-features": FeatureBased(rows),
        "linear": Linear(np.random.default_rng(4).random(n)),
    }
    limits = [SizeLimit(50), Knapsack(random_costs(n), 45)]
    for algorithm in "greedy", "barrier-search":
        run = partial(maximize, constraints=limits, algorithm=algorithm)
        alone = {name: fastest(partial(run, part)) for name, part in parts.items()}
        for first, second in ("linear", "log-det"), ("facility location", "coverage"), ("coverage", "√-features"):
            # Weighted so that neither part drowns the other.
            weight = alone[first][1].value / alone[second][1].value
            seconds, result = fastest(partial(run, parts[first] + weight * parts[second]))
            apart = alone[first][0] + alone[second][0]
            value = parts[first].value(result.selected) + weight * parts[second].value(result.selected)
            work, agrees = f"{first} + {second}, {algorithm}", bool(np.isclose(result.value, value))
            yield Measurement(
                "everyday", work, seconds / apart, "× the time", 1.5, seconds, "its parts", apart, agrees=agrees
            )


def _team() -> Measurement:
    """Prices follow the points, which makes the budget hard to spend well."""
    rng, squad = np.random.default_rng(5), {"GK": 2, "DEF": 5, "MID": 5, "FWD": 3}
    position, club = rng.choice(list(squad), 700, p=[0.11, 0.33, 0.43, 0.13]), rng.integers(20, size=700)
    price = np.round(4 + rng.gamma(1.2, 1.5, 700), 1)
    points = np.round(np.maximum(22 * price - 40 + rng.normal(0, 20, 700), 0))
    limits = [
        SizeLimit(15, at_least=15),
        GroupLimits(position, squad, at_least=squad),
        GroupLimits(club, 3),
        Knapsack(price, 100),
    ]
    seconds, result = fastest(lambda: maximize(Linear(points), limits, "exact"))
    team = result.selected
    is_legal = all((position[team] == name).sum() == count for name, count in squad.items())
    is_legal &= bool(np.bincount(club[team]).max() <= 3 and round(price[team].sum(), 6) <= 100)
    is_proved = result.upper_bound is not None and result.upper_bound < points[team].sum() + 1
    work = "a team of 15 from 700, proved optimal"
    return Measurement("everyday", work, seconds, "s", 2, seconds, agrees=is_legal and is_proved)


def _passages() -> Iterator[Measurement]:
    """From the embeddings to the answer, so the time includes building the objective."""
    embeddings = clustered_points(1000, 384).astype(np.float32)
    relevance, tokens = np.maximum(embeddings @ embeddings[0], 0), np.random.default_rng(6).integers(50, 400, 1000)

    def choose(algorithm: str) -> list[int]:
        objective = 0.7 * Linear(relevance) + 0.3 * LogDet.from_features(embeddings, decay="auto", metric="cosine")
        return maximize(objective, Knapsack(tokens, 4000), algorithm).selected

    for algorithm in "greedy", "density-greedy":
        seconds, chosen = fastest(partial(choose, algorithm), repeats=10)
        work, agrees = f"1,000 passages of 384 dimensions, {algorithm}", bool(0 < tokens[chosen].sum() <= 4000)
        yield Measurement(
            "everyday", work, 1000 * seconds, "ms", 20, seconds, agrees=agrees, note=f"{len(chosen)} picks"
        )
