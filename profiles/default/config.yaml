cores: all
scheduler: greedy
# A rule only hands its step to a worker process, so it needs no Snakemake process of its own.
force-use-threads: true
show-failed-logs: true
# Every output is written atomically and the Snakefile holds a lock that ends with the process, so a killed run
# resumes by itself, with no --unlock.
nolock: true
rerun-incomplete: true
