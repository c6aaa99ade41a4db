"""Plans and simulations as tables for the terminal."""

from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Column, Table

from bot.cli.common import say, terminal_language, worded
from bot.language import _, joined, lines, spell
from bot.planning.day_plan import DayPlan
from bot.wording import comparison, findings
from bot.wording.against import SIDES, Against
from planner.simulation import Simulation


def _console() -> Console:
    return Console(markup=False, emoji=False, highlight=False)  # names are not markup


def _print_table(
    headings: Sequence[object], rows: Iterable[Sequence[object]], words: tuple[int, ...] = (0,)
) -> None:
    """`words` are the columns that are not figures."""
    columns = (
        Column(worded(text), justify="left" if n in words else "right", overflow="fold")
        for n, text in enumerate(headings)
    )
    table = Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False)
    language = terminal_language()
    for row in rows:
        table.add_row(*(spell(cell, language) for cell in row))
    _console().print(table)


def print_plan(day_plan: DayPlan) -> None:
    """Prints every stop as a table, and then the plan's summary."""
    plan = day_plan.plan
    if plan.routes:
        headings = (_("Truck"), _("Trip"), _("Load"), _("Station"), _("Units"), _("Minute"))
        _print_table(headings, _stops(day_plan), words=(0, 3))
    strategy = comparison.strategy_name("look-ahead" if plan.policy == "look-ahead" else plan.method)
    km = findings.decimal(plan.km, 1)
    say(_("{units} units, {km} km ({strategy})", units=plan.units, km=km, strategy=strategy))
    if plan.litres is not None:
        say(findings.about_litres(plan.litres))
    if saving := findings.saving(day_plan):
        say(saving)
    for concern in findings.attention(day_plan, most=len(day_plan.problem.stations)):
        say(joined(" ", ["!", concern]))


def _stops(day_plan: DayPlan) -> Iterator[Sequence[object]]:
    labels = {station.id: station.label for station in day_plan.problem.stations}
    for route in day_plan.plan.routes:
        for count, trip in enumerate(route.trips, 1):
            lead: Sequence[object] = (route.truck, count, sum(stop.units for stop in trip))
            for stop in trip:
                yield (*lead, labels[stop.station], stop.units, f"{stop.minute:.0f}")
                lead = ("", "", "")


def print_against(against: Against) -> None:
    """Prints a plan made by hand beside Reparto's, and the rules that it breaks."""
    _print_table(("", *SIDES), against.measures())
    say(
        lines(
            against.verdict(), against.heading(), *(joined(" ", ["!", text]) for text in against.breaches())
        )
    )


def print_simulation(simulation: Simulation) -> None:
    """Prints the strategies side by side, and what follows from their figures."""
    strategies = (comparison.strategy_name(outcome.strategy) for outcome in simulation.outcomes)
    say(comparison.conditions(simulation))
    _print_table(("", *strategies), comparison.measures(simulation))
    say(lines(*comparison.verdicts(simulation)))
