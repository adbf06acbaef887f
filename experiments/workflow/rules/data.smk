rule download:
    """Fetch or generate raw files, on the submitting machine: cluster nodes often have no network."""
    output:
        "{root}/work/downloads/{data}.json",
    log:
        "{root}/logs/download/{data}.log",
    params:
        step=step("experiments.steps.data:download"),
        needs=lambda w: sources(w).choose(w.data).needs,
        about=lambda w: sources(w).describe(w.data),
        fingerprint=lambda w: sources(w).choose(w.data).fingerprint,
        data_dir=lambda w: suite(w).config["data_dir"],
    localrule: True
    priority: 3
    resources:
        mem_mb=1000,
        runtime=120,
    run:
        perform(input, output, params, log)


rule features:
    """Parse raw files into arrays that no protocol has touched. `data` is NAME, or NAME-seedN for another seed."""
    input:
        downloaded=lambda w: f"{w.root}/work/downloads/{suite(w).dataset(w.data)['name']}.json",
    output:
        "{root}/work/features/{data}.npz",
    log:
        "{root}/logs/features/{data}.log",
    params:
        step=step("experiments.steps.data:features"),
        config=lambda w: suite(w).dataset(w.data),
        data_dir=lambda w: suite(w).config["data_dir"],
    priority: 3
    resources:
        mem_mb=4000,
        runtime=120,
    run:
        perform(input, output, params, log)


rule instance:
    """Apply a protocol's choices of candidates, groups and costs."""
    input:
        features="{root}/work/features/{data}.npz",
    output:
        "{root}/work/instances/{protocol}/{data}/{application}.npz",
    log:
        "{root}/logs/instance/{protocol}/{data}/{application}.log",
    params:
        step=step("experiments.steps.applications:write_instance"),
        application="{application}",
        settings=lambda w: suite(w).instance_settings(w.protocol, w.application),
    priority: 3
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        perform(input, output, params, log)
