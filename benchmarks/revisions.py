"""What the smallest revision costs beside a fresh search, and how long the preview of a move takes."""

import argparse
import time
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.board import TOMORROW, settle_in
from benchmarks.load import EVENING, HOUR, median_seconds
from benchmarks.report import print_header, print_machine, print_row
from bot.demo.stage import staged
from bot.depot.sample import sample_problem
from bot.planning import desk
from bot.planning.choices import Give, Move
from planner import Plan, Problem, solve
from planner.edits import stops_of
from planner.giving_way import Told
from planner.revision import revised, with_room_for

ITERATIONS = 1500


def rationed_morning() -> Problem:
    """The sample with five stations in seven empty, 2,400 units, and the bot's shift and least drop."""
    sample = sample_problem()
    stations = tuple(
        station.model_copy(update={"stock": 0}) if number % 7 < 5 else station
        for number, station in enumerate(sample.stations)
    )
    limits = {"depot_stock": 2400, "least_drop": 10, "shift_minutes": 480}
    return sample.model_copy(update={"stations": stations, **limits})


def mishaps(problem: Problem, plan: Plan) -> Iterator[tuple[str, Problem]]:
    """Each with the problem that it leaves."""
    busy = [route.truck for route in plan.routes]
    fleet = tuple(truck for truck in problem.trucks if truck.id != busy[0])
    yield "A full truck is off, and the idle ones are smaller", problem.model_copy(update={"trucks": fleet})
    fleet = tuple(truck for truck in fleet if truck.id in busy)
    yield "A truck is off, and none is idle", problem.model_copy(update={"trucks": fleet})

    for units in (3900, 1800):
        yield f"Gas for {units}", problem.model_copy(update={"depot_stock": units})


def with_an_order(problem: Problem, plan: Plan) -> Problem:
    """The last station is to get 35 more than the plan gives it."""
    *others, last = problem.stations
    ordered = last.model_copy(update={"ordered_units": plan.delivered()[last.id] + 35})
    return problem.model_copy(update={"stations": (*others, ordered)})


def compare() -> None:
    """Prints each mishap's revision beside a search that knows nothing of the plan."""
    problem = rationed_morning()
    plan = solve(problem, iterations=ITERATIONS)
    told, delivered = stops_of(plan), plan.delivered()

    def figures(after: Plan) -> str:
        stops = stops_of(after)
        routes = sum(told.get(truck) != stops.get(truck) for truck in told | stops)
        return f"{routes}, {len(delivered - after.delivered())}, {after.km:.0f}"

    title = f"Routes changed, stations that get less, km (from {plan.km:.0f})"
    print_header(title, "Mishap", "Revision", "Fresh search")
    for name, changed in mishaps(problem, plan):
        print_row(
            name, figures(revised(changed, plan, Told())), figures(solve(changed, iterations=ITERATIONS))
        )
    ordered = with_an_order(problem, plan)
    roomy = with_room_for(ordered, plan, ordered.stations[-1].id, Told())
    assert roomy is not None
    print_row("An order of 35 more", figures(roomy), figures(solve(ordered, iterations=ITERATIONS)))


def time_previews(stations: int) -> None:
    """Prints the processor's time for the desk's part of a preview, with six weeks in the books."""
    with TemporaryDirectory() as folder, staged(Path(folder), EVENING, speed=1) as stage:
        settle_in(stage, stations)
        depot, trucks = stage.depot, cycle("12")
        desk.send(depot, "benchmark", TOMORROW, desk.version_of(depot, TOMORROW))
        print_header(f"Median processor seconds at {stations} stations", "Preview", "Seconds")
        (before,) = median_seconds(
            lambda: desk.revise(depot, TOMORROW, Move("0", next(trucks))), times=5, clock=time.process_time
        )
        print_row("A move, before the departure", f"{before:.2f}")
        stage.now = depot.calendar.departure(TOMORROW) + HOUR / 4
        (after,) = median_seconds(
            lambda: desk.revise(depot, TOMORROW, Give("5", 300)), times=5, clock=time.process_time
        )
        print_row("An order, with the trucks out", f"{after:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=700)
    given = parser.parse_args()
    print_machine()
    compare()
    time_previews(given.stations)


if __name__ == "__main__":
    main()
