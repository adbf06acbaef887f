rule download:
    """Fetch or generate raw files, on the submitting machine: cluster nodes often have no network."""
    input:
        planner.inputs("download"),
    output:
        "{root}/work/downloads/{name}.json",
    log:
        "{root}/logs/download/{name}.log",
    params:
        **planner.params("download"),
    localrule: True
    resources:
        mem_mb=1000,
        runtime=120,
    shell:
        step("experiments.steps.data:download", show_progress=True)


rule features:
    """Parse raw files into arrays that no protocol has touched."""
    input:
        planner.inputs("features"),
    output:
        "{root}/work/features/{name}.npz",
    log:
        "{root}/logs/features/{name}.log",
    params:
        **planner.params("features"),
    resources:
        mem_mb=4000,
        runtime=120,
    shell:
        step("experiments.steps.data:features", show_progress=True)


rule instance:
    """Apply a protocol's choices of candidates, groups and costs."""
    input:
        planner.inputs("instance"),
    output:
        "{root}/work/instances/{name}.npz",
    log:
        "{root}/logs/instance/{name}.log",
    params:
        **planner.params("instance"),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("experiments.steps.runs:instance")
