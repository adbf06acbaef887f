"""Regenerate the paper's figures and judge its claims. docs/experiments.md describes targets and settings."""

from snakemake.utils import min_version

min_version("9.0")


include: "experiments/workflow/rules/common.smk"
include: "experiments/workflow/rules/data.smk"
include: "experiments/workflow/rules/runs.smk"
include: "experiments/workflow/rules/tables.smk"
include: "experiments/workflow/rules/figures.smk"


rule all:
    """Every figure, the tables and the report."""
    default_target: True
    input:
        f"{RESULTS}/report.html",


rule paper:
    """Only the paper's five figures, under each of its protocols."""
    input:
        planner.figures(),


rule smoke:
    """The same rules on downsampled data."""
    input:
        f"{SMOKE}/report.html",


rule sensitivity:
    """Vary ε, λ, α and the seeds, and add the outcome to the report."""
    input:
        f"{RESULTS}/sensitivity.csv",
        f"{RESULTS}/report.html",


for number in range(1, 6):

    rule:
        name:
            f"fig{number}"
        input:
            planner.figures(f"fig{number}"),
