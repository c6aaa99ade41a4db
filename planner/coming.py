"""What a week's routes tell of the days after today."""

from collections.abc import Sequence

from planner.look_ahead import Outlook
from planner.plan import Departure, Plan
from planner.problem import Problem
from planner.roads import Roads
from planner.tours import Tour, litres_burnt, tour_km, units_by_station


def departures(problem: Problem, roads: Roads, week: Sequence[Sequence[Tour]]) -> tuple[Departure, ...]:
    return tuple(
        Departure(
            days=day,
            km=round(sum(tour_km(roads, tour) for tour in tours), 2),
            stations={
                problem.stations[number].id: units
                for number, units in sorted(units_by_station(tours).items())
            },
            litres=round(litres_burnt(problem, roads, tours), 2) if problem.knows_litres else None,
        )
        for day, tours in list(zip(problem.departures(), week, strict=True))[1:]
    )


def next_visit_days(stations: Sequence[Outlook], plan: Plan) -> dict[str, int]:
    """For each station skipped today that sells anything. Past the week, it is when it can wait no longer."""
    served, days = plan.delivered(), {}
    for outlook in stations:
        station = outlook.station
        if station.daily_use and not served[station.id]:
            soonest = plan.coming[-1].days + 1 if plan.coming else outlook.departures[1]
            days[station.id] = plan.expected_day(station.id) or max(
                soonest, outlook.days_lasting(station.stock)
            )
    return days
