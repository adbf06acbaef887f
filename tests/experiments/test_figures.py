"""What the figures show, and the numbers that summarise the runs."""

import pandas as pd
import pytest

from barrier.figures import summaries
from barrier.figures.style import Look
from barrier.figures.sweeps import sweep_figure

RUNS = pd.DataFrame(
    [
        ("left", 2, "greedy", 6.0, 20),
        ("left", 1, "greedy", 4.0, 10),
        ("left", 1, "barrier-search", 5.0, 1000),
        ("left", 2, "barrier-search", 8.0, 2000),
        ("right", 1, "greedy", 10.0, 30),
        ("right", 1, "barrier-search", 9.0, 3000),
    ],
    columns=["experiment", "x", "algorithm", "value", "oracle_calls"],
).assign(protocol="beyond", x_name="budget", seconds=0.5)
BOUNDS = pd.DataFrame({"experiment": ["left", "left", "right"], "x": [1, 2, 1], "upper_bound": [5.0, 10.0, 18.0]})


@pytest.fixture
def drawn(suite):
    def draw(*sources):
        limits = {"budget": None, "size": 15, "per_group": None, "decay": None}
        panels = {
            name: {"title": name, "dataset": name, "source": source, "about": "$5 or $6", **limits}
            for name, source in zip(("left", "right"), sources, strict=True)
        }
        look = Look(panels, {name: algorithm["style"] for name, algorithm in suite["algorithm"].items()}, 50, None)
        figure = sweep_figure("Title", RUNS, BOUNDS, look)
        look.save(figure, [])
        return figure

    return draw


def test_values_come_first_and_calls_are_on_a_log_scale(drawn):
    panels = drawn("authors", "authors").axes
    assert [axes.get_title().split("\n")[0] for axes in panels] == ["(a) left", "(b) right", "(c) left", "(d) right"]
    assert [axes.get_yscale() for axes in panels] == ["linear", "linear", "log", "log"]
    assert all(axes.get_xlabel() and axes.get_ylabel() for axes in panels)
    curves = [{line.get_label(): list(line.get_ydata()) for line in axes.lines} for axes in panels]
    assert curves[0] == {"Greedy": [4, 6], "Barrier-Search": [5, 8], "Upper bound": [5, 10]}
    assert curves[2] == {"Greedy": [10, 20], "Barrier-Search": [1000, 2000]}
    assert len({(line.get_label(), line.get_color(), line.get_marker()) for a in panels for line in a.lines}) == 3


@pytest.mark.parametrize(
    ("sources", "stamps"),
    [
        (("authors", "original"), []),
        (("synthetic", "synthetic"), ["SYNTHETIC DATA"]),
        (("authors", "synthetic"), ["SYNTHETIC DATA\n(right)"]),
    ],
)
def test_the_source_stands_underneath_and_synthetic_data_is_stamped(drawn, sources, stamps):
    figure = drawn(*sources)
    assert f"right ({sources[1]}): $5 or $6" in figure.get_supxlabel()
    assert [text.get_text() for text in figure.texts if "SYNTHETIC" in text.get_text()] == stamps


def test_shares_are_rounded_down():
    assert [summaries.percent(share) for share in (0.9999, 1 - 1e-12, 0.57)] == ["99.9%", "100.0%", "57.0%"]


def test_summaries():
    summary = summaries.by_algorithm(RUNS).set_index("algorithm")
    assert summary.mean_share.to_dict() == pytest.approx({"barrier-search": 2.9 / 3, "greedy": (0.8 + 0.75 + 1) / 3})
    assert summary.best_at.to_dict() == {"barrier-search": 2, "greedy": 1}
    assert summaries.search_defeats(RUNS)[["experiment", "algorithm"]].values.tolist() == [["right", "greedy"]]
    bounds = BOUNDS.assign(objective="coverage", seconds=1.0)
    certified = summaries.certified_shares(RUNS, bounds, {"left": "a", "right": "b"})
    assert certified.mean_share.tolist() == pytest.approx([0.9, 0.5])
