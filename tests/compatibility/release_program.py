"""A program written against the release 960c9ff, on made-up data.

Run with that release installed, it wrote the objects in `stored/pickles/`, and what it said of them:

    PYTHONPATH=tests python -c "from compatibility.release_program import store; store()"

The tests run the same functions on today's code, so they may use only what the release had.
"""

import json
import pickle
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

from barrier import (
    PROTOCOLS,
    Coverage,
    FacilityLocation,
    FeatureBased,
    GroupLimits,
    Knapsack,
    LogDet,
    Matroid,
    Protocol,
    Selector,
    SetFunction,
    SizeLimit,
    maximize,
)

STORED = Path(__file__).parent / "stored"
N = 10
SETS = ([], [3], [0, 1], [1, 4, 8], [0, 2, 3, 5, 9], list(range(N)))

_wave = np.sin(np.arange(1, 6 * N + 1) ** 2).reshape(N, 6)
X, SCORES, COSTS = _wave[:, :3].copy(), np.maximum(_wave, 0), 1.5 + _wave[:, 5]
KERNEL = np.exp(-np.linalg.norm(X[:, None] - X, axis=2))
TOWNS = ["Ayr", "Bude", "Cork", "Ayr", "Bude", "Cork", "Ayr", "Bude", "Cork", "Ayr"]


def root_of_costs(selected):
    return float(np.sqrt(COSTS[selected].sum()))


def at_most_two(selected):
    return len(selected) <= 2


def objectives():
    return {
        "coverage": Coverage(SCORES > 0.6),
        "coverage-weighted": Coverage(sparse.csr_array(SCORES > 0.6), weights=np.arange(6.0)),
        "facility-dense": FacilityLocation(SCORES),
        "facility-float32": FacilityLocation(SCORES.astype(np.float32)),
        "facility-sparse": FacilityLocation(sparse.csr_array(SCORES)),
        "facility-features": FacilityLocation.from_features(X, 2.0),
        "facility-sampled": FacilityLocation.from_features(X, clients=4, seed=1),
        "facility-clients": FacilityLocation.from_features(sparse.csr_array(X), clients=X[:3] + 0.5),
        "features-dense": FeatureBased(SCORES),
        "features-sparse": FeatureBased(sparse.csr_array(SCORES)),
        "log-det-dense": LogDet(KERNEL, 5.0),
        "log-det-sparse": LogDet(sparse.csr_array(SCORES @ SCORES.T)),
        "log-det-features": LogDet.from_features(X, 2.0, 3.0),
        "log-det-sparse-features": LogDet.from_features(sparse.csr_array(SCORES)),
        "set-function": SetFunction(root_of_costs, N),
    }


def constraints():
    return {
        "size": SizeLimit(3),
        "groups": GroupLimits(TOWNS, 1),
        "groups-by-label": GroupLimits(TOWNS, {"Ayr": 2, "Bude": None, "Cork": 0}),
        "groups-overlapping": GroupLimits(SCORES > 0.6, 2),
        "knapsack": Knapsack(COSTS, 4.0),
        "knapsack-float32": Knapsack(COSTS.astype(np.float32), 5),
        "matroid": Matroid(at_most_two),
        "matroid-on-some": Matroid(at_most_two, ground=[0, 1, 2, 3, 4]),
    }


def protocols():
    return {"paper": PROTOCOLS["paper"], "authors": PROTOCOLS["authors"], "mixed": Protocol("groups", top_up=True)}


def results():
    f, limits = FeatureBased(SCORES), [SizeLimit(3), Knapsack(COSTS, 4.0)]
    return {
        "greedy": maximize(f, limits, "greedy"),
        "certified": maximize(f, limits, certify=True),
        "exact": maximize(f, limits, "exact"),
        "empty": maximize(f, SizeLimit(0)),
    }


def unfitted_selectors():
    return {
        "default": Selector(),
        "diverse": Selector(3, objective="log-det", decay=2.0, alpha=5.0, algorithm="greedy"),
        "sampled": Selector(2, clients=4, random_state=3),
        "roots": Selector(3, objective="sqrt-features", effort=0.5, time_limit=60),
    }


def fitted_selectors():
    table = pd.DataFrame(X, columns=["a", "b", "c"]).assign(town=TOWNS, price=COSTS)
    limited = Selector(3, group_limit=1, budget={"price": 4.0}, certify=True)
    return {
        "array": Selector(3).fit(X),
        "frame": limited.fit(table[["a", "b", "c"]], groups=table["town"], costs=table),
        "coverage": Selector(2, objective="coverage").fit(sparse.csr_array((SCORES > 0.6) * 1.0)),
    }


def _selector_answers(selector):
    return {"parameters": selector.get_params(), "selected": selector.selected_.tolist(), "decay": selector.decay_}


# For each kind: how its objects are made, and what is asked of one.
KINDS = {
    "objective": (objectives, lambda f: {"n": f.n, "values": [f.value(S) for S in SETS]}),
    "constraint": (constraints, lambda constraint: {"allows": [constraint.allows(S) for S in SETS]}),
    "protocol": (protocols, asdict),
    "result": (results, lambda r: asdict(r) | {"certified_share": r.certified_share, "gap": r.gap}),
    "unfitted": (unfitted_selectors, lambda selector: {"parameters": selector.get_params()}),
    "fitted": (fitted_selectors, _selector_answers),
}


def store():
    folder, answers = STORED / "pickles", {}
    folder.mkdir(parents=True, exist_ok=True)
    for kind, (make, ask) in KINDS.items():
        for name, thing in make().items():
            (folder / f"{kind}.{name}.pickle").write_bytes(pickle.dumps(thing))
            answers[f"{kind}.{name}"] = ask(thing)
    lines = (f" {json.dumps(name)}: {json.dumps(answer)}" for name, answer in answers.items())
    (folder / "answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
