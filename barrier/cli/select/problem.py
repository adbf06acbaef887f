"""From a table and flags to an objective and constraints."""

import logging
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from barrier import GroupLimits, Knapsack, SizeLimit
from barrier.cli.select.arguments import Budget, Quota
from barrier.cli.select.labels import label_key, read_labels
from barrier.cli.select.matrices import feature_matrix, score_matrix, word_counts
from barrier.objectives.names import KERNEL_OBJECTIVES, build_objective
from barrier.tables import Table, read_table
from barrier.tables.errors import listed

log = logging.getLogger(__name__)

# Facility location holds one similarity for each row and client: 1.7 GiB at this limit.
MAX_SIMILARITIES = 15_000**2


@dataclass(frozen=True)
class Costs:
    column: str
    values: np.ndarray
    budget: float


@dataclass(frozen=True)
class Groups:
    """`limits` knows each label by its position in `labels`."""

    column: str
    labels: list[str]
    limits: GroupLimits


@dataclass(frozen=True)
class Problem:
    table: Table
    objective: Any
    columns: list[str]
    decay: float | None
    size: int | None
    groups: list[Groups]
    costs: list[Costs]

    @property
    def constraints(self) -> list[Any]:
        size = [] if self.size is None else [SizeLimit(min(self.size, len(self.table)))]
        quotas = [groups.limits for groups in self.groups]
        return [*size, *quotas, *(Knapsack(costs.values, costs.budget) for costs in self.costs)]


def read_problem(options: Namespace) -> Problem:
    table = _read(options)
    if options.objective == "facility-location":
        _check_similarities(table, options.clients)
    costs = [_costs(table, budget) for budget in options.budget]
    quotas: dict[str, list[Quota]] = {}
    for quota in options.group:
        quotas.setdefault(table.name_of(quota.column), []).append(quota)
    groups = [_groups(table, name, quotas[name], options.label_separator) for name in quotas]

    columns = _objective_columns(
        table, options.columns, [*quotas, *([table.name_of(options.id)] if options.id else [])]
    )
    objective, decay = build_objective(
        options.objective,
        _matrix(table, columns, options),
        decay=options.decay,
        clients=options.clients,
        seed=options.seed,
    )
    return Problem(table, objective, columns, decay, options.size, groups, costs)


def _read(options: Namespace) -> Table:
    named = [*options.columns, *(limit.column for limit in (*options.group, *options.budget)), options.id]
    # Only the header can tell whether "a,b" is one column or two.
    listings = [name for name in options.columns if "," in name]
    return read_table(
        options.table,
        required=[name for name in dict.fromkeys(named) if name and name not in listings],
        optional=[part for listing in listings for part in (listing, *listing.split(","))],
        encoding=options.encoding,
        separator=options.separator,
        decimal=options.decimal,
        sheet=options.sheet,
    )


def _check_similarities(table: Table, clients: int | None) -> None:
    rows = len(table)
    if rows * min(rows, clients or rows) > MAX_SIMILARITIES:
        raise ValueError(
            f"{table.source} has {rows:,} rows, and facility location holds at most {MAX_SIMILARITIES:,} similarities. "
            f"Represent a sample of the rows with --clients {min(1000, MAX_SIMILARITIES // rows)} "
            f"(at most {MAX_SIMILARITIES // rows}), or use --objective log-det."
        )


def _objective_columns(table: Table, asked: Sequence[str], other_uses: Sequence[str]) -> list[str]:
    """The columns asked for. A pattern passes over the id and group columns."""
    columns: list[str] = []
    for pattern in (part for name in asked for part in ([name] if name in table else name.split(",")) if part):
        found = table.matching([pattern])
        columns += [name for name in found if name not in other_uses] or found
    if not columns:
        raise ValueError(f"{listed(asked)} names no column.")
    return list(dict.fromkeys(columns))


def _matrix(table: Table, columns: list[str], options: Namespace) -> Any:
    if options.objective in KERNEL_OBJECTIVES:
        return feature_matrix(table, columns, options.standardize)
    if len(columns) > 1 and options.features:
        return score_matrix(table, columns, only_flags=options.objective == "coverage")
    if len(columns) > 1:
        raise ValueError(f"{options.objective} takes one column of tags or text, not {listed(columns)}.")
    if options.objective == "coverage":
        return read_labels(table, columns[0], options.label_separator, tags=True)[1]
    return word_counts(table, columns[0])


def _costs(table: Table, budget: Budget) -> Costs:
    name = table.name_of(budget.column)
    values = table.numbers(name)
    if (values < 0).any():
        row = int((values < 0).argmax())
        raise table.error(row, name, f"the cost {values[row]:g} is negative")
    return Costs(name, values, budget.amount)


def _groups(table: Table, name: str, quotas: Sequence[Quota], separator: str | None) -> Groups:
    labels, membership = read_labels(table, name, separator, tags=False)
    known = {label_key(label): label for label in labels}
    limits: dict[str | None, int] = {}
    for quota in quotas:
        label = None if quota.label is None else known.get(label_key(quota.label))
        if quota.label is not None and label is None:
            raise ValueError(f"{table.source}, column {name!r} has no label {quota.label!r}. It has {listed(labels)}.")
        if limits.setdefault(label, quota.limit) != quota.limit:
            raise ValueError(f"--group gives {label or name!r} two limits, {limits[label]} and {quota.limit}.")
    if len(unlabelled := np.flatnonzero(np.diff(membership.indptr) == 0)):
        problem = f"no label, so no quota applies ({len(unlabelled):,} in all)"
        log.warning("%s", table.error(int(unlabelled[0]), name, problem))
    by_position = {position: limits.get(label, limits.get(None)) for position, label in enumerate(labels)}
    return Groups(name, labels, GroupLimits(membership, by_position))
