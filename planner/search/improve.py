"""One job, as a child does it."""

from random import Random

from planner.search.anneal import anneal
from planner.search.crew import Job
from planner.search.reroute import reroute
from planner.search.sector import Schedule


def improve(job: Job) -> Schedule:
    effort, rng = job.effort(), Random(job.seed)
    schedule = reroute(job.sector, job.schedule, effort.part(0.3), rng)
    schedule = anneal(job.sector, schedule, effort.part(0.6), job.heat, rng)
    return reroute(job.sector, schedule, effort.part(0.1), rng)
