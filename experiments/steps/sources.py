"""Choose each data set's source once, and tell the user."""

import json
import textwrap
from pathlib import Path

from barrier.datasets import Choice, DataError, Store, choose_source
from barrier.experiments.config.settings import Config


class Sources:
    """Remembers choices, so that every variant of a data set comes from the same source.

    A source that cannot be had is recorded in `errors` and stops only the work that needs it.
    """

    def __init__(self, data_dir: str, insist: Config) -> None:
        self._store = Store.from_environment(Path(data_dir))
        self._insist = insist
        self._choices: dict[str, Choice] = {}
        self.first: dict[str, Choice] = {}
        self.errors: dict[str, str] = {}

    def __call__(self, dataset: Config) -> Choice:
        key = json.dumps(dataset, sort_keys=True)
        if key not in self._choices:
            self._choices[key] = self._choose(dataset)
            self.first.setdefault(dataset["name"], self._choices[key])
        return self._choices[key]

    def _choose(self, dataset: Config) -> Choice:
        name = dataset["name"]
        if name in self.errors:
            return self.first[name]
        try:
            insist = self.first[name].source if name in self.first else self._insist.get(name)
            return choose_source(dataset, self._store, insist)
        except DataError as error:
            self.errors[name] = str(error)
            return Choice(source="unavailable", description="", stand_in="", advice="", fingerprint="", needs={})


def announce(name: str, choice: Choice) -> str:
    """Say where a data set comes from and, if there is better, how to get it."""
    lines = [f"  {name}: {choice.source}. {choice.description}".rstrip()]
    for label, text in ("Stand-in", choice.stand_in), ("Better data", choice.advice):
        if text:
            lines.append(textwrap.indent(f"{label}: {text}", " " * 6))
    return "\n".join(lines)
