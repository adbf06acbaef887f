"""The way from the protocol `paper` through `authors` to `released`, one setting at a time."""

from typing import NamedTuple

from barrier.experiments.config.settings import Config

# The settings of the rungs that are not named after a key of a protocol's file.
START, TRUE_SIZE, INSTANCES, ROUTINE = "paper", "true_r", "instances", "routine"


class Rung(NamedTuple):
    """`protocol` is complete, and its name says whose instances and grids it runs on."""

    step: int
    setting: str
    protocol: Config


def rungs(protocols: Config) -> list[Rung]:
    """Each rung changes one `setting` of the rung before it.

    The rungs with the true r stand aside: no protocol has that setting, so the next rung does not keep it.
    """
    paper, authors = protocols["paper"], protocols["authors"]
    steps = [(START, paper), (TRUE_SIZE, {**paper, "routine": "true-size"})]
    reached = paper
    for key, value in authors.items():
        if key != "name" and not isinstance(value, dict) and value != paper.get(key):
            reached = {**reached, key: value}
            steps.append((key, reached))
    steps += [
        (INSTANCES, authors),
        (TRUE_SIZE, {**authors, "routine": "true-size"}),
        (ROUTINE, {**authors, "routine": protocols["released"]["routine"]}),
    ]
    return [Rung(step, setting, protocol) for step, (setting, protocol) in enumerate(steps)]
