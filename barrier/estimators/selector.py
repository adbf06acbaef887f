"""`maximize()` as a scikit-learn estimator."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags, check_random_state
from sklearn.utils.validation import check_consistent_length, check_is_fitted, validate_data

from barrier import GroupLimits, Knapsack, SizeLimit, maximize
from barrier.objectives.names import build_objective


class Selector(TransformerMixin, BaseEstimator):
    """Choose rows of a matrix under a size limit, group quotas and budgets.

    Parameters
    ----------
    size : int or None, default=10
        The most rows to choose; None for no such limit.
    objective : {"facility-location", "log-det", "coverage", "sqrt-features"}, default="facility-location"
        Representative rows, diverse rows, the most 0/1 columns covered, or the sum of the roots of the column sums.
    group_limit : int or mapping, optional
        The most rows with any one label of `groups`, or a limit for each label.
    budget : float, sequence of float or mapping, optional
        The budget for each column of `costs`, in order or by the column's name.
    decay : float, optional
        Similarity is exp(−decay · distance). By default it is one over the median distance.
    alpha : float, default=20
        Log-det is log det(I + alpha · similarity).
    clients : int, optional
        Facility location represents a sample of this many rows instead of all.
    algorithm, effort, time_limit, certify
        As in `maximize`.
    random_state : int, RandomState or None, default=0
        Seeds the search and the sample of clients.

    Attributes
    ----------
    selected_ : ndarray of int
        Positions of the chosen rows, ascending.
    result_ : Result
        Their value, the budgets' loads and, with `certify`, the certified share of the optimum.
    decay_ : float or None
        The decay that was used.

    Examples
    --------
    >>> Selector(size=2).fit_transform([[0.0], [0.1], [0.2], [5.0], [5.1], [5.2]])
    [[0.1], [5.1]]
    """

    def __init__(
        self,
        size: int | None = 10,
        *,
        objective: str = "facility-location",
        group_limit: int | Mapping[Hashable, int] | None = None,
        budget: float | Sequence[float] | Mapping[Hashable, float] | None = None,
        decay: float | None = None,
        alpha: float = 20.0,
        clients: int | None = None,
        algorithm: str = "barrier-search",
        effort: float = 1.0,
        time_limit: float | None = None,
        certify: bool = False,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.size = size
        self.objective = objective
        self.group_limit = group_limit
        self.budget = budget
        self.decay = decay
        self.alpha = alpha
        self.clients = clients
        self.algorithm = algorithm
        self.effort = effort
        self.time_limit = time_limit
        self.certify = certify
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None, *, groups: Any = None, costs: ArrayLike | None = None) -> Self:
        """Choose rows of `X`.

        Parameters
        ----------
        X : array-like, DataFrame or sparse matrix of shape (n_samples, n_features)
        y : ignored
        groups : array-like, optional
            A label or a set of labels for each row, as in `GroupLimits`. Goes with `group_limit`.
        costs : array-like of shape (n_samples,) or (n_samples, n_budgets), optional
            Goes with `budget`.
        """
        matrix = validate_data(self, X, accept_sparse="csr", dtype=(np.float64, np.float32))
        constraints = self._constraints(groups, costs)
        seed = self.random_state
        if not isinstance(seed, int | np.integer):
            seed = check_random_state(seed).randint(2**31 - 1)
        objective, decay = build_objective(
            self.objective, matrix, decay=self.decay, alpha=self.alpha, clients=self.clients, seed=int(seed)
        )
        self.result_ = maximize(
            objective,
            constraints,
            algorithm=self.algorithm,
            seed=int(seed),
            effort=self.effort,
            time_limit=self.time_limit,
            certify=self.certify,
        )
        self.selected_ = np.array(self.result_.selected, dtype=np.intp)
        self.decay_ = decay
        self.n_samples_fit_ = matrix.shape[0]
        return self

    def transform(self, X: Any) -> Any:
        """The chosen rows of `X`, or of anything else with one row for each fitted row, in its own type."""
        check_is_fitted(self, "selected_")
        rows = X.shape[0] if hasattr(X, "shape") else len(X)
        if rows != self.n_samples_fit_:
            raise ValueError(f"X has {rows} rows, but the selection was made among {self.n_samples_fit_}")
        if hasattr(X, "iloc"):
            return X.iloc[self.selected_]
        if sparse.issparse(X):
            return X.tocsr()[self.selected_]
        return X[self.selected_] if hasattr(X, "shape") else [X[row] for row in self.selected_]

    def fit_resample(self, X: Any, y: Any, *, groups: Any = None, costs: ArrayLike | None = None) -> tuple[Any, Any]:
        """Choose rows, and return them with their targets."""
        check_consistent_length(X, y)
        return self.fit_transform(X, groups=groups, costs=costs), self.transform(y)

    def get_support(self, indices: bool = False) -> np.ndarray:
        """A mask of the chosen rows, or with `indices` their positions."""
        check_is_fitted(self, "selected_")
        return self.selected_.copy() if indices else np.isin(np.arange(self.n_samples_fit_), self.selected_)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Let a pipeline set its output type. Rows keep the type that the step before gave them."""
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _constraints(self, groups: Any, costs: ArrayLike | None) -> list[Any]:
        if (groups is None) != (self.group_limit is None):
            raise ValueError("group_limit and fit(groups=...) go together, but only one is given")
        if (costs is None) != (self.budget is None):
            raise ValueError("budget and fit(costs=...) go together, but only one is given")
        constraints: list[Any] = [] if self.size is None else [SizeLimit(self.size)]
        if self.group_limit is not None:
            constraints.append(GroupLimits(groups, self.group_limit))
        if self.budget is not None:
            constraints += _knapsacks(costs, self.budget)
        return constraints


def _knapsacks(costs: Any, budget: Any) -> list[Knapsack]:
    if hasattr(budget, "items"):
        names = list(costs.keys()) if hasattr(costs, "keys") else []
        if missing := [name for name, _ in budget.items() if name not in names]:
            raise ValueError(f"budget names {missing[0]!r}, but costs has no column of that name")
        return [Knapsack(costs[name], amount) for name, amount in budget.items()]
    columns, amounts = np.atleast_2d(np.asarray(costs).T), np.atleast_1d(budget).tolist()
    if len(columns) != len(amounts):
        raise ValueError(f"costs has {len(columns)} column(s), but budget has {len(amounts)} value(s)")
    return [Knapsack(column, amount) for column, amount in zip(columns, amounts, strict=True)]
