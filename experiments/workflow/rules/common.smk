import sys

from barrier.experiments.workflow.planner import RESULTS, SMOKE, Planner

PYTHON = sys.executable
planner = Planner(workflow)


wildcard_constraints:
    root=f"{RESULTS}|{SMOKE}",


def step(function, show_progress=False):
    """Return the command that calls `function`, a name below the package `barrier`, with the job's arguments."""
    logged = "2>&1 | tee {log:q} >&2" if show_progress else "> {log:q} 2>&1"
    return "{PYTHON:q} -m barrier.experiments.workflow.step " + function + " {params.arguments:q} {output:q} " + logged


def png_and_pdf(stem):
    return multiext("{root}/figures/" + stem, ".png", ".pdf")


onstart:
    planner.start()
    if workflow.local_exec:
        # The limiter spares a cluster's queue. Here it only adds a wake-up a second for every job that has finished.
        workflow.scheduler.job_rate_limiter = None


onsuccess:
    planner.finish()
