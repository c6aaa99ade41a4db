"""One job, as a child does it."""

from random import Random

from planner.search.anneal import anneal
from planner.search.job import Job
from planner.search.reroute import reroute
from planner.search.sector import Schedule, visits_of

LONG_TRIP_STOPS = 20


def improve(job: Job) -> Schedule:
    """A schedule for the job's sector that is no worse than the job's own."""
    sector, effort, rng = job.sector, job.effort(), Random(job.seed)
    if job.heat is None:
        return reroute(sector, job.schedule, effort, rng)
    routing = _routing_share(job.schedule)
    efforts = effort.divided([0.7 * routing, 1 - routing, 0.3 * routing])
    schedule = reroute(sector, job.schedule, next(efforts), rng)
    schedule = anneal(sector, schedule, next(efforts), job.heat, rng)
    return reroute(sector, schedule, next(efforts), rng)


def _routing_share(schedule: Schedule) -> float:
    """On long trips the order of the stops decides the km; on short ones, how the loads are cut."""
    stops_per_trip = sum(1 for _ in visits_of(schedule)) / max(1, sum(map(len, schedule)))
    return min(0.9, max(0.1, stops_per_trip / LONG_TRIP_STOPS))
