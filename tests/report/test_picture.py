"""The picture shows the numbers of the result, and users' text stays text."""

import base64
import io
import json
import pickle
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from barrier import Coverage, FacilityLocation, GroupLimits, Knapsack, Linear, SetFunction, SizeLimit, maximize
from barrier.cli import main

AWKWARD = ["<script>a</script>", r"$\nosuch{$ & co", "東京\x07", '"><img src=x>']


def rendered(figure):
    figure.savefig(io.BytesIO(), format="svg")
    return figure.axes


def test_the_panels_show_the_result():
    points = np.array([[0, 0], [1, 0], [2, 1], [9, 9], [10, 9], [11, 10.0]])
    labels = [AWKWARD[1]] * 3 + ["b"] * 3
    limits = [SizeLimit(4), GroupLimits(labels, 1), Knapsack(np.ones(6), 8)]
    result = maximize(FacilityLocation.from_features(points), limits, certify=True)
    value, gauges, plane = rendered(pickle.loads(pickle.dumps(result)).plot())

    curve, bound = value.lines
    assert curve.get_ydata() == pytest.approx([0, result.gains[0], result.value])
    assert bound.get_ydata()[0] == result.upper_bound
    assert [label.get_text() for label in gauges.get_yticklabels()] == ["Size", AWKWARD[1], "b", "Budget"]
    assert [bar.get_width() for bar in gauges.containers[1]] == [0.5, 1, 1, 0.25]
    assert [len(dots.get_offsets()) for dots in plane.collections] == [4, 2]


@pytest.mark.parametrize(
    ("objective", "limits", "last"),
    [
        (Coverage(np.eye(3)), [SizeLimit(0)], 0),
        (Linear([1, 2]), [], 3),
        (SetFunction(lambda chosen: 5 + len(chosen), 3), [Knapsack([0, 1, 1], 0)], 6),
        (Coverage(np.eye(200)), [GroupLimits(np.arange(200) // 2, 1)], 100),
    ],
)
def test_unusual_results_are_drawn(objective, limits, last):
    value = rendered(maximize(objective, limits, "greedy").plot())[0]
    assert value.lines[0].get_ydata()[-1] == last


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.sources = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.sources += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data.strip())


def test_the_report_is_one_file_in_which_text_stays_text(tmp_path, capsys):
    frame = pd.DataFrame({"name": AWKWARD, "<b>$x^$": [0, 5, 0, 5], "y": [0, 0, 5, 5], "<i>": AWKWARD[::-1]})
    frame.to_csv(table := tmp_path / "<u>.csv", index=False)
    flags = ["--features", "<b>$x^$", "y", "--size", "4", "--group", "<i>:1", "--id", "name", "--json"]
    assert main(["select", str(table), *flags, "--report", str(tmp_path / "a.html")]) == 0
    assert json.loads(capsys.readouterr().out)["report"] == str(tmp_path / "a.html")

    page = Page((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert not page.tags & {"script", "b", "i", "u", "link"}
    assert set(AWKWARD) <= set(page.texts)
    images = [re.fullmatch(r"data:image/svg\+xml;base64,(.*)", source)[1] for source in page.sources]
    drawn = {text for image in images for text in ElementTree.fromstring(base64.b64decode(image)).itertext()}
    assert len(images) == 3
    assert {"<b>$x^$", *AWKWARD[:2]} <= drawn
