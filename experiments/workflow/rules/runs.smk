# Its output must not be marked ancient(): Snakemake would then miss the changed parameters of the jobs that wait for it.
rule compile:
    """Compile the kernels once, before the runs that are timed."""
    output:
        "{root}/work/kernels.json",
    log:
        "{root}/logs/compile.log",
    params:
        step=step("experiments.steps.runs:compile_kernels"),
    priority: 3
    resources:
        mem_mb=2000,
        runtime=20,
    run:
        perform(input, output, params, log)


rule run:
    """Run the paper's four algorithms along a sweep."""
    input:
        "{root}/work/kernels.json",
        instance=lambda w: f"{w.root}/work/instances/{suite(w).instance(w.protocol, w.sweep)}.npz",
    output:
        "{root}/work/runs/{protocol}/{sweep}.csv",
    log:
        "{root}/logs/run/{protocol}/{sweep}.log",
    params:
        step=step("experiments.steps.runs:run"),
        curves=lambda w: suite(w).paper_curves(w.protocol, w.sweep),
        source=lambda w: source_of(w, w.sweep),
    resources:
        mem_mb=2000,
        runtime=30,
    run:
        perform(input, output, params, log)


rule run_beyond:
    """Run the other heuristics along a sweep."""
    input:
        "{root}/work/kernels.json",
        instance=lambda w: f"{w.root}/work/instances/{suite(w).instance(suite(w).base, w.sweep)}.npz",
    output:
        "{root}/work/beyond/{sweep}.csv",
    log:
        "{root}/logs/run_beyond/{sweep}.log",
    params:
        step=step("experiments.steps.runs:run"),
        curves=lambda w: suite(w).beyond_curves(w.sweep),
        source=lambda w: source_of(w, w.sweep),
    priority: 2
    resources:
        mem_mb=2000,
        runtime=30,
    run:
        perform(input, output, params, log)


rule run_small:
    """Run every algorithm on samples that are small enough for `exact`."""
    input:
        "{root}/work/kernels.json",
        instance=lambda w: f"{w.root}/work/instances/{suite(w).instance(suite(w).base, w.sweep)}.npz",
    output:
        "{root}/work/small/{sweep}.csv",
    log:
        "{root}/logs/run_small/{sweep}.log",
    params:
        step=step("experiments.steps.runs:run"),
        curves=lambda w: suite(w).small_curves(w.sweep),
        source=lambda w: source_of(w, w.sweep),
    priority: 1
    resources:
        mem_mb=2000,
        runtime=30,
    run:
        perform(input, output, params, log)


rule bound:
    """Bound the optimum along a sweep beyond the paper."""
    input:
        "{root}/work/kernels.json",
        instance=lambda w: f"{w.root}/work/instances/{suite(w).instance(suite(w).base, w.sweep)}.npz",
        runs="{root}/work/beyond/{sweep}.csv",
    output:
        "{root}/work/bounds/{sweep}.csv",
    log:
        "{root}/logs/bound/{sweep}.log",
    params:
        step=step("experiments.steps.runs:bound"),
        sweep=lambda w: suite(w).bounded_sweep(suite(w).base, w.sweep),
    priority: 1
    resources:
        mem_mb=2000,
        runtime=30,
    run:
        perform(input, output, params, log)


rule bound_released:
    """Bound what a feasible set can reach along a sweep of the released script."""
    input:
        "{root}/work/kernels.json",
        instance=lambda w: f"{w.root}/work/instances/{suite(w).instance('released', w.sweep)}.npz",
        runs="{root}/work/runs/authors/{sweep}.csv",
    output:
        "{root}/work/released_bounds/{sweep}.csv",
    log:
        "{root}/logs/bound_released/{sweep}.log",
    params:
        step=step("experiments.steps.runs:bound"),
        sweep=lambda w: suite(w).bounded_sweep("released", w.sweep),
    priority: 1
    resources:
        mem_mb=2000,
        runtime=30,
    run:
        perform(input, output, params, log)
