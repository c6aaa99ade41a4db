"""How long the cascade takes, distances aside: python -m benchmarks.cascade"""

import statistics
import timeit

from benchmarks.instances import grown_sample
from benchmarks.report import print_header, print_machine, print_row
from bot.depot.sample import sample_problem
from planner import Problem
from planner.cascade import cascade
from planner.roads import Roads


def median_ms(problem: Problem, runs: int) -> float:
    roads = Roads.of(problem)

    def run() -> None:
        cascade(problem, roads, [problem.need(station) for station in problem.stations])

    return 1000 * statistics.median(timeit.repeat(run, number=1, repeat=runs))


def main() -> None:
    print_machine()
    print_header("The cascade, median ms", "Stations", "Trucks", "No shift", "480-minute shift")
    for problem, runs in ((sample_problem(), 101), (grown_sample(5000), 5)):
        times = (
            median_ms(problem.model_copy(update={"shift_minutes": shift}), runs) for shift in (None, 480)
        )
        print_row(len(problem.stations), len(problem.trucks), *(f"{ms:.1f}" for ms in times))


if __name__ == "__main__":
    main()
