"""The workflow's step that records what a results folder was made from."""

from pathlib import Path

from barrier.experiments.analysis.claims import CLAIMS
from barrier.experiments.config.settings import Config
from barrier.experiments.storage import read_json, write_json


def write_manifest(output: str, downloads: list[str], config: Config, software: Config) -> None:
    inputs = {}
    for record in map(read_json, downloads):
        names = {role: Path(path).name for role, path in record["paths"].items()}
        found = {role: {"name": name, "sha256": record["sha256"][role]} for role, name in names.items()}
        about = {key: record[key] for key in ("source", "description", "stand_in")}
        inputs[record["dataset"]] = {**about, "files": found}
    claims = {c.name: {"statement": c.statement, "rule": c.rule.format(**config["claims"])} for c in CLAIMS}
    write_json(output, {**software, "inputs": inputs, "config": config, "claims": claims})
