rule compile:
    """Compile the kernels once, before the runs that are timed."""
    input:
        planner.inputs("compile"),
    output:
        "{root}/work/kernels.json",
    log:
        "{root}/logs/compile.log",
    params:
        **planner.params("compile"),
    priority: 2
    resources:
        mem_mb=2000,
        runtime=20,
    shell:
        step("experiments.steps.runs:compile_kernels")


rule run:
    """Run algorithms along sweeps of one instance."""
    input:
        planner.inputs("run"),
        ancient("{root}/work/kernels.json"),
    output:
        "{root}/work/runs/{name}.csv",
    log:
        "{root}/logs/run/{name}.log",
    params:
        **planner.params("run"),
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        step("experiments.steps.runs:run")


rule bound:
    """Bound the optimum along a sweep."""
    input:
        planner.inputs("bound"),
        ancient("{root}/work/kernels.json"),
    output:
        "{root}/work/bounds/{name}.csv",
    log:
        "{root}/logs/bound/{name}.log",
    params:
        **planner.params("bound"),
    priority: 1
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        step("experiments.steps.runs:bound")
