"""Train on a class-balanced subset of scikit-learn's digits, and compare it with random subsets of the same size."""

import numpy as np
from sklearn.datasets import load_digits
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import train_test_split

from barrier import Sampler

X, y = load_digits(return_X_y=True)
X_train, X_test, y_train, y_test = train_test_split(X / 16, y, test_size=0.3, stratify=y, random_state=0)
rng = np.random.default_rng(0)


def accuracy(rows):
    return LogisticRegression(max_iter=1000).fit(X_train[rows], y_train[rows]).score(X_test, y_test)


def random_rows(each):
    return np.concatenate([rng.choice(np.flatnonzero(y_train == digit), each, replace=False) for digit in range(10)])


print("rows  chosen  20 random balanced subsets: mean ± deviation, best")
for each in 2, 5, 10, 25:
    sampler = Sampler(size=10 * each, group_limit=each).fit(X_train, y_train)
    chosen, by_chance = accuracy(sampler.selected_), np.array([accuracy(random_rows(each)) for _ in range(20)])
    print(f"{10 * each:4}  {chosen:6.1%}  {by_chance.mean():.1%} ± {by_chance.std():.1%}, {by_chance.max():.1%}")
print(f"{len(y_train)}  {accuracy(slice(None)):6.1%}  (all rows)")
