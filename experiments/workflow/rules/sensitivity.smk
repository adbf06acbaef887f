from barrier.experiments.analysis.ladder import rungs


def ladder_of(wildcards):
    return rungs(suite(wildcards).config["protocol"])


rule run_varied:
    """Run the paper's four algorithms along a sweep, for each setting of one parameter."""
    input:
        "{root}/work/kernels.json",
        instances=lambda w: expand(
            "{{root}}/work/instances/{name}.npz",
            name=suite(w).varied_instances(w.parameter, w.protocol, w.sweep),
        ),
    output:
        "{root}/work/varied/{parameter}/{protocol}/{sweep}.csv",
    log:
        "{root}/logs/run_varied/{parameter}/{protocol}/{sweep}.log",
    params:
        step=step("experiments.steps.runs:run_each"),
        curves=lambda w: suite(w).varied_curves(w.parameter, w.protocol, w.sweep),
        source=lambda w: source_of(w, w.sweep),
    resources:
        mem_mb=2000,
        runtime=30,
    run:
        perform(input, output, params, log)


rule sensitivity_table:
    """Collect the runs with varied parameters."""
    input:
        parts=lambda w: [
            f"{w.root}/work/varied/{parameter}/{protocol}/{sweep}.csv"
            for parameter in suite(w).varied_parameters()
            for sweep in suite(w).varied_sweeps(parameter)
            for protocol in suite(w).protocols
        ],
    output:
        "{root}/sensitivity.csv",
    log:
        "{root}/logs/sensitivity_table.log",
    params:
        step=step("experiments.steps.tables:collect"),
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        perform(input, output, params, log)


rule sensitivity_claims:
    """Judge the claims again under each varied setting."""
    input:
        runs="{root}/runs.csv",
        varied="{root}/sensitivity.csv",
    output:
        "{root}/sensitivity_claims.csv",
    log:
        "{root}/logs/sensitivity_claims.log",
    params:
        step=step("experiments.analysis.claims:write_varied_claims"),
        limits=lambda w: suite(w).config["claims"],
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        perform(input, output, params, log)


rule plot_sensitivity:
    """Draw the effect of one varied parameter."""
    input:
        varied="{root}/sensitivity.csv",
    output:
        png_and_pdf("sensitivity/{parameter}"),
    log:
        "{root}/logs/plot_sensitivity/{parameter}.log",
    params:
        step=step("figures.sensitivity:draw_sensitivity"),
        parameter="{parameter}",
        look=lambda w: look_of(w, suite(w).varied_sweeps(w.parameter)),
    wildcard_constraints:
        parameter="epsilon|barrier_level|alpha|seed",
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        perform(input, output, params, log)


rule run_ladder:
    """Run the paper's four algorithms along a sweep, on each rung from `paper` through `authors` to `released`."""
    input:
        "{root}/work/kernels.json",
        instances=lambda w: expand(
            "{{root}}/work/instances/{name}.npz",
            name=[suite(w).instance(rung.protocol["name"], w.sweep) for rung in ladder_of(w)],
        ),
    output:
        "{root}/work/ladder/{sweep}.csv",
    log:
        "{root}/logs/run_ladder/{sweep}.log",
    params:
        step=step("experiments.steps.runs:run_each"),
        curves=lambda w: [
            suite(w).paper_curves(rung.protocol["name"], w.sweep, rung.protocol, step=rung.step, setting=rung.setting)
            for rung in ladder_of(w)
        ],
        source=lambda w: source_of(w, w.sweep),
    resources:
        mem_mb=2000,
        runtime=30,
    run:
        perform(input, output, params, log)


rule ladder_table:
    """Collect the runs on the ladder."""
    input:
        parts=lambda w: expand("{{root}}/work/ladder/{sweep}.csv", sweep=suite(w).varied_sweeps()),
    output:
        "{root}/ladder.csv",
    log:
        "{root}/logs/ladder_table.log",
    params:
        step=step("experiments.steps.tables:collect"),
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        perform(input, output, params, log)


rule ladder_claims:
    """Judge the claims on each rung."""
    input:
        ladder="{root}/ladder.csv",
    output:
        "{root}/ladder_claims.csv",
    log:
        "{root}/logs/ladder_claims.log",
    params:
        step=step("experiments.analysis.claims:write_ladder_claims"),
        limits=lambda w: suite(w).config["claims"],
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        perform(input, output, params, log)


rule plot_ladder:
    """Draw what each rung does to the barrier method's lead."""
    input:
        ladder="{root}/ladder.csv",
    output:
        png_and_pdf("sensitivity/ladder"),
    log:
        "{root}/logs/plot_ladder.log",
    params:
        step=step("figures.ladder:draw_ladder"),
        look=lambda w: look_of(w, suite(w).varied_sweeps()),
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        perform(input, output, params, log)
