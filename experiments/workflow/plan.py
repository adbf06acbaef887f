"""Every job of a suite, with exactly the settings and the earlier jobs that it depends on.

The rule files turn a `Ref` into paths. A job reruns when its arguments do, so no job is given more than it reads.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from barrier.datasets import Choice
from barrier.experiments.analysis.claims import CLAIMS, VERDICTS
from barrier.experiments.config.compose import instance_settings, series_of, sweep_of
from barrier.experiments.config.settings import BARRIER_METHODS, Config, Series, Sweep, paper_algorithms
from barrier.experiments.steps import provenance

VARIED_PARAMETERS = ("epsilon", "barrier_level", "alpha", "seed")


class Ref(NamedTuple):
    """A job, by its rule and its `name` wildcard."""

    rule: str
    name: str = ""


@dataclass(frozen=True)
class Job:
    """`arguments` go to the rule's function; a `Ref`, or a list of them, becomes paths. `watch` only causes reruns."""

    arguments: Config
    watch: str

    def needs(self) -> list[Ref]:
        values = (value if isinstance(value, list) else [value] for value in self.arguments.values())
        return [item for value in values for item in value if isinstance(item, Ref)]


class Curve(NamedTuple):
    instance: Ref
    series: Series


class Plan:
    """The jobs of the suite `config`. `choose` gives the source for a data set's configuration."""

    def __init__(self, config: Config, choose: Callable[[Config], Choice], sensitivity: bool) -> None:
        self.config, self.choose = config, choose
        self.jobs: dict[Ref, Job] = {}
        self.sweeps = [name for figure in config["figures"].values() for name in figure["sweeps"]]
        self.styles = {name: algorithm.get("style", {}) for name, algorithm in config["algorithm"].items()}
        self.base = config["beyond"]["protocol"]
        self._check_names()

        self._add("compile", "", "library")
        runs = {protocol: self._paper_runs(protocol) for protocol in config["protocols"]}
        runs["beyond"] = self._beyond_runs()
        bounds = self._bounds(runs["beyond"])
        parts = _distinct(*(refs for by_sweep in runs.values() for refs in by_sweep.values()))
        self.runs = self._add("runs_table", "", "tables", parts=parts, beyond_protocol=self.base)
        self.bounds = self._add("table", "bounds", "tables", parts=_distinct(*bounds.values()))
        figures = [*self._sweep_figures(runs, bounds), *self._overviews(), *self._contact_sheet(runs)]
        self._report(figures + (self._sensitivity() if sensitivity else []))

    def _check_names(self) -> None:
        config = self.config
        swept = [*self.sweeps, *config["optimum"]["sweeps"], config["contact_sheet"]["sweep"]]
        for kind, names, known in (
            ("experiment", swept + (config["sensitivity"]["sweeps"] or []), config["experiment"]),
            ("data set", [experiment["dataset"] for experiment in config["experiment"].values()], config["dataset"]),
            ("protocol", config["protocols"], config["protocol"]),
            ("beyond.protocol", [self.base], config["protocols"]),
        ):
            if unknown := [name for name in names if name not in known]:
                raise ValueError(f"unknown {kind} {unknown[0]!r}; there are {', '.join(known)}")

    def _add(self, rule: str, name: str, code: str, /, fingerprint: str = "", **arguments: Any) -> Ref:
        self.jobs[Ref(rule, name)] = Job(arguments, provenance.code_digest(code) + fingerprint)
        return Ref(rule, name)

    def _dataset(self, experiment: str, config: Config | None = None) -> Config:
        config = config or self.config
        dataset = config["dataset"][config["experiment"][experiment]["dataset"]]
        return {**dataset, "max_elements": config["max_elements"] or dataset["max_elements"]}

    def _choice(self, experiment: str) -> Choice:
        return self.choose(self._dataset(experiment))

    def _instance(self, config: Config, protocol: str, experiment: str) -> Ref:
        dataset, usual = self._dataset(experiment, config), self._dataset(experiment)
        name = dataset["name"] + ("" if dataset == usual else f"-seed{dataset['seed']}")
        choice, data_dir = self.choose(dataset), config["data_dir"]
        shared = dataset["name"] if choice.needs == self.choose(usual).needs else name
        wanted = {"needs": choice.needs, "source": choice.source, "data_dir": data_dir}
        downloaded = self._add("download", shared, "data", fingerprint=choice.fingerprint, **wanted)
        features = self._add("features", name, "data", downloaded=downloaded, config=dataset, data_dir=data_dir)
        settings = instance_settings(config["experiment"][experiment], config["protocol"][protocol])
        return self._add("instance", f"{protocol}/{name}", "instance", features=features, **settings)

    def _sweep(self, config: Config, protocol: str, experiment: str) -> Sweep:
        sweep = sweep_of(config["experiment"][experiment], protocol)
        return replace(sweep, grid=sweep.grid[:: config["grid_step"]])

    def _paper_algorithms(self, experiment: str) -> list[str]:
        return paper_algorithms(len(self.config["experiment"][experiment]["knapsacks"]))

    def _curves(
        self, config: Config, protocol: str, experiment: str, algorithms: list[str], /, **labels: Any
    ) -> Iterator[Curve]:
        instance, sweep = self._instance(config, protocol, experiment), self._sweep(config, protocol, experiment)
        labels = {"protocol": protocol, "source": self._choice(experiment).source, **labels}
        for name in algorithms:
            settings = config["algorithm"][name], config["protocol"][protocol], config["seed"]
            yield Curve(instance, series_of(sweep, *settings, labels))

    def _run(self, folder: str, curves: list[Curve], job_of: Callable[[Curve], str]) -> dict[str, list[Ref]]:
        """Add a job for each name that `job_of` gives, or in batch mode for each instance. List them by sweep."""
        jobs: dict[str, list[Curve]] = defaultdict(list)
        for curve in curves:
            jobs[curve.instance.name if self.config["batch"] else job_of(curve)].append(curve)
        by_sweep = defaultdict(list)
        for name, together in jobs.items():
            series = [asdict(curve.series) for curve in together]
            ref = self._add("run", f"{folder}/{name}", "library", instance=together[0].instance, series=series)
            for sweep in dict.fromkeys(curve.series.sweep.name for curve in together):
                by_sweep[sweep].append(ref)
        return by_sweep

    def _paper_runs(self, protocol: str) -> dict[str, list[Ref]]:
        curves = [c for e in self.sweeps for c in self._curves(self.config, protocol, e, self._paper_algorithms(e))]
        return self._run(protocol, curves, _sweep_and_algorithm)

    def _beyond_runs(self) -> dict[str, list[Ref]]:
        heuristics = [name for name, algorithm in self.config["algorithm"].items() if not algorithm.get("small_only")]
        curves: list[Curve] = []
        for experiment in self.sweeps:
            others = [name for name in heuristics if name not in self._paper_algorithms(experiment)]
            curves += self._curves(self.config, self.base, experiment, others, protocol="beyond")
        return self._run("beyond", curves, _sweep_and_algorithm)

    def _bounds(self, beyond: dict[str, list[Ref]]) -> dict[str, list[Ref]]:
        bounds = {}
        for experiment in self.sweeps:
            sweep = self._sweep(self.config, self.base, experiment)
            sweep = replace(sweep, grid=sweep.grid[:: self.config["beyond"]["bound_step"]])
            instance = self._instance(self.config, self.base, experiment)
            hints = [ref for ref in beyond[experiment] if self.config["batch"] or ref.name.endswith("/barrier-search")]
            ref = self._add("bound", experiment, "library", instance=instance, sweep=asdict(sweep), runs=hints)
            bounds[experiment] = [ref]
        return bounds

    def _optimum(self) -> Ref:
        small = self.config["optimum"]
        limits = {"x_name": "budget", "grid": small["budgets"], "size": small["size"], "per_group": small["per_group"]}
        config = deepcopy(self.config)
        config["algorithm"]["exact"]["time_limit"] = small["exact_seconds"]
        curves = []
        for experiment in small["sweeps"]:
            sweep = sweep_of(self.config["experiment"][experiment], self.base, **limits)
            for seed in small["seeds"]:
                sample = {"size": small["elements"], "seed": seed}
                whole = self._curves(config, self.base, experiment, list(config["algorithm"]), sample=seed)
                curves += [Curve(instance, replace(series, sweep=sweep, sample=sample)) for instance, series in whole]
        runs = self._run("optimum", curves, lambda curve: curve.series.sweep.name)
        return self._add("optimum_table", "", "tables", parts=_distinct(*runs.values()))

    def _look(self, experiments: list[str]) -> Config:
        """Return what a figure of `experiments` needs besides its table."""
        panels = {}
        for name in experiments:
            experiment, choice = self.config["experiment"][name], self._choice(name)
            panels[name] = {key: experiment.get(key) for key in ("title", "dataset", "budget", "size", "per_group")}
            panels[name] |= {"decay": experiment.get("decay"), "source": choice.source, "about": choice.description}
        look = {"panels": panels, "styles": self.styles, "dpi": self.config["dpi"]}
        return {"look": {**look, "max_elements": self.config["max_elements"]}}

    def _sweep_figures(self, runs: dict[str, dict[str, list[Ref]]], bounds: dict[str, list[Ref]]) -> Iterator[Ref]:
        for protocol in runs:
            for name, figure in self.config["figures"].items():
                beyond, sweeps = protocol == "beyond", figure["sweeps"]
                drawn = [protocol, self.base] if beyond else [protocol]
                tables: Config = {
                    "runs": _distinct(*(runs[shown][sweep] for shown in drawn for sweep in sweeps)),
                    "bounds": _distinct(*(bounds[sweep] for sweep in sweeps if beyond)),
                }
                title = f"{figure['title']} (protocol: {protocol})"
                yield self._add("plot", f"{protocol}/{name}", "figures", title=title, **tables, **self._look(sweeps))

    def _overviews(self) -> Iterator[Ref]:
        for name in "value_against_seconds", "performance_profile":
            yield self._add("plot_overview", name, "figures", kind=name, runs=self.runs, **self._look(self.sweeps))
        small = self.config["optimum"]
        look = self._look(small["sweeps"])
        yield self._add("plot_optimum", "", "figures", shares=self._optimum(), small=small, **look)

    def _contact_sheet(self, runs: dict[str, dict[str, list[Ref]]]) -> Iterator[Ref]:
        experiment, x = self.config["contact_sheet"]["sweep"], self.config["contact_sheet"]["x"]
        if experiment in self.sweeps and self._choice(experiment).source == "original":
            instance = self._instance(self.config, self.base, experiment)
            features = self.jobs[instance].arguments["features"]
            found = _distinct(runs[self.base][experiment], runs["beyond"][experiment])
            inputs = {"instance": instance, "features": features, "runs": found, **self.jobs[features].arguments}
            yield self._add("contact_sheet", "", "figures", x=x, **inputs, **self._look([experiment]))

    def _variants(self, parameter: str) -> Iterator[Curve]:
        """Yield the paper's four curves for each setting of `parameter`, on the sweeps that it touches."""
        varied = self.config["sensitivity"]
        for setting in varied[parameter]:
            config = _varied(self.config, parameter, setting)
            for name in varied["sweeps"] or self.sweeps:
                experiment, algorithms = config["experiment"][name], self._paper_algorithms(name)
                touched = {
                    "epsilon": True,
                    "barrier_level": "barrier-heuristic" in algorithms,
                    "alpha": experiment["objective"] == "log-det",
                    "seed": experiment["dataset"] in varied["seeded"],
                }
                for protocol in config["protocols"] if touched[parameter] else []:
                    yield from self._curves(config, protocol, name, algorithms, parameter=parameter, setting=setting)

    def _sensitivity(self) -> list[Ref]:
        curves = {parameter: list(self._variants(parameter)) for parameter in VARIED_PARAMETERS}
        everything = [curve for some in curves.values() for curve in some]
        runs = self._run("sensitivity", everything, lambda c: f"{c.series.labels['parameter']}/{c.instance.name}")
        table = self._add("table", "sensitivity", "tables", parts=_distinct(*runs.values()))
        self._add("sensitivity_claims", "", "tables", runs=self.runs, varied=table, limits=self.config["claims"])
        figures = []
        for parameter, some in curves.items():
            if look := some and self._look(list(dict.fromkeys(curve.series.sweep.name for curve in some))):
                figures.append(
                    self._add("plot_sensitivity", parameter, "figures", varied=table, parameter=parameter, **look)
                )
        return figures

    def _report(self, figures: list[Ref]) -> None:
        config = self.config
        choices = {self._dataset(name)["name"]: self._choice(name) for name in self.sweeps}
        sources = {
            name: {"source": choice.source, "description": choice.description, "stand_in": choice.stand_in}
            for name, choice in choices.items()
        }
        downloads = [Ref("download", name) for name in choices]
        claims = {c.name: {"statement": c.statement, "rule": c.rule.format(**config["claims"])} for c in CLAIMS}
        described: Config = {"sources": sources, "config": config, "claims": claims, "software": provenance.software()}
        caveats = {
            name: "downsampled data" if config["max_elements"] else self._choice(name).stand_in and "stand-in data"
            for name in self.sweeps
        }
        varied = Ref("sensitivity_claims")
        self._add(
            "report",
            "",
            "figures",
            manifest=self._add("manifest", "", "tables", downloads=downloads, **described),
            claims=self._add("claims", "", "tables", runs=self.runs, limits=config["claims"], caveats=caveats),
            varied_claims=varied if varied in self.jobs else None,
            runs=self.runs,
            bounds=self.bounds,
            optimum=Ref("optimum_table"),
            figures=figures,
            verdicts=VERDICTS,
        )


def _varied(usual: Config, parameter: str, setting: float) -> Config:
    config = deepcopy(usual)
    holders = {
        "epsilon": [config["algorithm"][name] for name in ("fast", *BARRIER_METHODS)],
        "barrier_level": [config["algorithm"]["barrier-heuristic"]],
        "alpha": config["experiment"].values(),
        "seed": config["dataset"].values(),
    }
    for holder in holders[parameter]:
        holder[parameter] = setting
    return config


def _sweep_and_algorithm(curve: Curve) -> str:
    return f"{curve.series.sweep.name}/{curve.series.algorithm}"


def _distinct(*lists: list[Ref]) -> list[Ref]:
    return list(dict.fromkeys(ref for refs in lists for ref in refs))
