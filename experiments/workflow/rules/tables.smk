rule runs_table:
    """Collect the runs behind the five figures."""
    input:
        planner.inputs("runs_table"),
    output:
        "{root}/runs.csv",
    log:
        "{root}/logs/runs_table.log",
    params:
        **planner.params("runs_table"),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("experiments.steps.tables:collect_runs")


rule table:
    """Collect the bounds, or the runs of the sensitivity sweeps."""
    input:
        planner.inputs("table"),
    output:
        "{root}/{name}.csv",
    log:
        "{root}/logs/table/{name}.log",
    params:
        **planner.params("table"),
    wildcard_constraints:
        name="bounds|sensitivity",
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("experiments.steps.tables:collect")


rule optimum_table:
    """Compare the runs on small samples with the proven optimum."""
    input:
        planner.inputs("optimum_table"),
    output:
        "{root}/optimum.csv",
    log:
        "{root}/logs/optimum_table.log",
    params:
        **planner.params("optimum_table"),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("experiments.steps.tables:collect_optimum")


rule claims:
    """Judge the paper's claims."""
    input:
        planner.inputs("claims"),
    output:
        "{root}/claims.csv",
    log:
        "{root}/logs/claims.log",
    params:
        **planner.params("claims"),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("experiments.analysis.claims:write_claims")


rule sensitivity_claims:
    """Judge them again under each varied setting."""
    input:
        planner.inputs("sensitivity_claims"),
    output:
        "{root}/sensitivity_claims.csv",
    log:
        "{root}/logs/sensitivity_claims.log",
    params:
        **planner.params("sensitivity_claims"),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("experiments.analysis.claims:write_varied_claims")


rule manifest:
    """Record configuration, input checksums and versions."""
    input:
        planner.inputs("manifest"),
    output:
        "{root}/manifest.json",
    log:
        "{root}/logs/manifest.log",
    params:
        **planner.params("manifest"),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("experiments.steps.provenance:write_manifest")
