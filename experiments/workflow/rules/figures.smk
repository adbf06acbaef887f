rule plot:
    """Draw one of the five figures under one protocol."""
    input:
        planner.inputs("plot"),
    output:
        png_and_pdf("{name}"),
    log:
        "{root}/logs/plot/{name}.log",
    params:
        **planner.params("plot"),
    wildcard_constraints:
        name="[^/]+/fig[0-9]+",
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("figures.sweeps:draw_figure")


rule plot_overview:
    """Compare the heuristics over all points."""
    input:
        planner.inputs("plot_overview"),
    output:
        png_and_pdf("beyond/{name}"),
    log:
        "{root}/logs/plot_overview/{name}.log",
    params:
        **planner.params("plot_overview"),
    wildcard_constraints:
        name="value_against_seconds|performance_profile",
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("figures.overviews:draw_overview")


rule plot_optimum:
    """Draw each algorithm's share of the optimum."""
    input:
        planner.inputs("plot_optimum"),
    output:
        png_and_pdf("optimum"),
    log:
        "{root}/logs/plot_optimum.log",
    params:
        **planner.params("plot_optimum"),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("figures.optimum:draw_shares")


rule plot_sensitivity:
    """Draw the effect of one varied parameter."""
    input:
        planner.inputs("plot_sensitivity"),
    output:
        png_and_pdf("sensitivity/{name}"),
    log:
        "{root}/logs/plot_sensitivity/{name}.log",
    params:
        **planner.params("plot_sensitivity"),
    wildcard_constraints:
        name="[a-z_]+",
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("figures.sensitivity:draw_sensitivity")


rule contact_sheet:
    """Show the video frames that each algorithm chose."""
    input:
        planner.inputs("contact_sheet"),
    output:
        png_and_pdf("contact_sheet"),
    log:
        "{root}/logs/contact_sheet.log",
    params:
        **planner.params("contact_sheet"),
    resources:
        mem_mb=4000,
        runtime=30,
    shell:
        step("experiments.steps.contact_sheet:contact_sheet")


rule report:
    """Write one self-contained page: verdicts, figures and provenance."""
    input:
        planner.inputs("report"),
    output:
        "{root}/report.html",
    log:
        "{root}/logs/report.log",
    params:
        **planner.params("report"),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        step("figures.report:write_report")
