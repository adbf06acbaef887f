"""Give the rules their inputs and parameters from a `Plan`, and guard the results folder."""

import json
import sys
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from filelock import FileLock, Timeout

from barrier.experiments.config.settings import Config
from barrier.experiments.storage import read_json, write_json

if TYPE_CHECKING:
    from barrier.experiments.steps.sources import Sources
    from barrier.experiments.workflow.plan import Plan, Ref

RESULTS = "results"
SMOKE = "results/smoke"
SAVED_JOBS = Path(".snakemake/barrier-jobs.json")
LOCK = Path(".snakemake/barrier.lock")


class Planner:
    """Plans in Snakemake's main process. Cluster nodes read its saved jobs: they may see another network."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._plans: dict[str, tuple[Plan, Sources]] = {}
        self._jobs: dict[str, Config] = {} if workflow.is_main_process else read_json(SAVED_JOBS)["jobs"]
        self._lock = FileLock(LOCK, blocking=False, thread_local=False)

    def inputs(self, rule: str) -> Callable[[Any], list[str]]:
        return self._lookup(rule, "inputs")

    def params(self, rule: str) -> dict[str, Callable[[Any], str]]:
        return {name: self._lookup(rule, name) for name in ("arguments", "watch")}

    def figures(self, name: str | None = None) -> Callable[[Any], list[str]]:
        """List every version of the figure `name`, or else all figures but those beyond the paper."""

        def is_wanted(ref: "Ref") -> bool:
            protocol, _, figure = ref.name.partition("/")
            return ref.rule == "plot" and (figure == name if name else protocol != "beyond")

        return lambda _: [self._path(RESULTS, ref) for ref in self._plan(RESULTS)[0].jobs if is_wanted(ref)]

    def start(self) -> None:
        """Take a lock that the system releases however this process ends, then save the jobs."""
        try:
            self._lock.acquire()
        except Timeout:
            _stop(f"another run of the workflow is at work in {Path.cwd()}; wait for it, or use another folder")
        write_json(SAVED_JOBS, {"jobs": self._jobs})

    def finish(self) -> None:
        for root, (_, sources) in self._plans.items():
            if synthetic := [name for name, choice in sources.first.items() if choice.source == "synthetic"]:
                _say(f"SYNTHETIC data stands in for {', '.join(synthetic)}, which supports no verdict.")
                self._announce(sources, synthetic)
            _say(f"The results are in {Path(root).resolve()}")

    def _lookup(self, rule: str, part: str) -> Callable[[Any], Any]:
        def lookup(wildcards: Any) -> Any:
            root, name = wildcards.root, wildcards.get("name", "")
            key = f"{root}:{rule}:{name}"
            if key not in self._jobs:
                self._jobs[key] = self._describe(root, rule, name)
            return self._jobs[key][part]

        return lookup

    def _describe(self, root: str, rule: str, name: str) -> Config:
        from barrier.experiments.workflow.plan import Ref

        plan, sources = self._plan(root)
        if rule == "download" and name in sources.errors:
            _stop(sources.errors[name])
        if Ref(rule, name) not in plan.jobs:
            _stop(f"with this configuration and data, the rule {rule} has no job {name}".strip())
        job = plan.jobs[Ref(rule, name)]

        def resolve(value: Any) -> Any:
            if isinstance(value, Ref):
                return self._path(root, value)
            return [resolve(item) for item in value] if isinstance(value, list) else value

        arguments = json.dumps({key: resolve(value) for key, value in job.arguments.items()})
        return {"inputs": resolve(job.needs()), "arguments": arguments, "watch": job.watch}

    def _path(self, root: str, ref: "Ref") -> str:
        return str(self._workflow.get_rule(ref.rule).output[0].apply_wildcards({"root": root, "name": ref.name}))

    @cached_property
    def _suites(self) -> dict[str, Config]:
        from barrier.experiments.config.compose import compose_suites

        return dict(zip((RESULTS, SMOKE), compose_suites(self._workflow.config), strict=True))

    def _plan(self, root: str) -> tuple["Plan", "Sources"]:
        from barrier.experiments.steps.sources import Sources
        from barrier.experiments.workflow.plan import Plan

        if root not in self._plans:
            # Once the sensitivity sweeps are there, they are kept in step with the rest.
            asked = any("sensitivity" in target for target in self._workflow.dag_settings.targets)
            sensitivity = root == SMOKE or asked or Path(root, "sensitivity.csv").exists()
            try:
                config = self._suites[root]
                sources = Sources(config["data_dir"], config["source"])
                self._plans[root] = Plan(config, sources, sensitivity), sources
            except ValueError as error:
                _stop(str(error))
            _say("Data sources:")
            self._announce(sources, list(sources.first))
        return self._plans[root]

    @staticmethod
    def _announce(sources: "Sources", names: list[str]) -> None:
        from barrier.experiments.steps.sources import announce

        _say("\n".join(announce(name, sources.first[name]) for name in names))


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _stop(message: str) -> NoReturn:
    # Any other exception would reach the user inside a traceback of the rule's input function.
    _say(f"error: {message}")
    raise SystemExit(1)
