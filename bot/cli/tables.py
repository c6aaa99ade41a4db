"""Plans and simulations as tables for the terminal."""

from rich import box
from rich.console import Console
from rich.table import Column, Table

from bot.planning.day_plan import DayPlan
from bot.wording import comparison, findings
from planner.simulation import Simulation


def _console() -> Console:
    return Console(markup=False, emoji=False, highlight=False)  # names are not markup


def _table(*headings: str, words: tuple[str, ...]) -> Table:
    columns = (
        Column(text, justify="left" if text in words else "right", overflow="fold") for text in headings
    )
    return Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False)


def print_plan(day_plan: DayPlan) -> None:
    plan, console = day_plan.plan, _console()
    labels = {station.id: station.label for station in day_plan.problem.stations}
    table = _table("Truck", "Trip", "Load", "Station", "Units", "Minute", words=("Truck", "Station"))
    for route in plan.routes:
        for count, trip in enumerate(route.trips, 1):
            lead = (route.truck, str(count), str(sum(stop.units for stop in trip)))
            for stop in trip:
                table.add_row(*lead, labels[stop.station], str(stop.units), f"{stop.minute:.0f}")
                lead = ("", "", "")
    if plan.routes:
        console.print(table)
    print(f"{plan.units} units, {plan.km:.1f} km ({plan.method}, {plan.policy})")
    if saving := findings.saving(day_plan):
        print(saving)
    for concern in findings.attention(day_plan, most=len(labels)):
        print(f"! {concern}")


def print_simulation(simulation: Simulation) -> None:
    strategies = (str(comparison.strategy_name(outcome.strategy)) for outcome in simulation.outcomes)
    table = _table("", *strategies, words=("",))
    for row in comparison.measures(simulation):
        table.add_row(*map(str, row))
    print(comparison.conditions(simulation))
    _console().print(table)
    print(*comparison.verdicts(simulation), sep="\n")
