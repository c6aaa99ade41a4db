"""A simulation's results in words and figures, the same on paper and on the terminal."""

from collections.abc import Callable

from bot.language import Text, _, joined, ngettext
from bot.wording.findings import decimal, ratio
from planner.simulation import Outcome, Simulation, Strategy

_MEASURES: tuple[tuple[Text, Callable[[Outcome], Text | None]], ...] = (
    (_("km per cylinder delivered"), lambda outcome: ratio(outcome.km, outcome.units, 3)),
    (_("Distance driven (km)"), lambda outcome: decimal(outcome.km, 0)),
    (_("Floor for those deliveries (km)"), lambda outcome: decimal(outcome.floor_km, 0)),
    (_("Distance over the floor (times)"), lambda outcome: ratio(outcome.km, outcome.floor_km, 2)),
    (_("Cylinders delivered"), lambda outcome: decimal(outcome.units, 0)),
    (_("Stops"), lambda outcome: decimal(outcome.stops, 0)),
    (_("Lost sales (cylinders)"), lambda outcome: decimal(outcome.lost_sales, 0)),
    (_("Lost sales (% of demand)"), lambda outcome: ratio(100 * outcome.lost_sales, outcome.demand, 2)),
    (_("Station-days empty"), lambda outcome: decimal(outcome.station_days_empty, 0)),
    (_("Worst station's share (% of the mean)"), lambda outcome: _known(outcome.worst_share, 100)),
    (
        _("Longest wait at a station that ran out (days)"),
        lambda outcome: decimal(outcome.longest_wait_days, 0),
    ),
    (_("Litres (estimate)"), lambda outcome: _known(outcome.litres)),
    (_("Expected day kept (%)"), lambda outcome: _known(outcome.expected_day_kept, 100)),
)


def _known(value: float | None, times: float = 1) -> Text | None:
    return None if value is None else decimal(times * value, 0)


def strategy_name(strategy: Strategy) -> Text:
    """What a way of planning is called."""
    return {"cascade": _("Cascade"), "search": _("Search"), "look-ahead": _("Look-ahead")}[strategy]


def measures(simulation: Simulation) -> list[list[Text]]:
    """A row per measure that some outcome has: its label, and then its value in each."""
    rows = []
    for label, measure in _MEASURES:
        values = [measure(outcome) for outcome in simulation.outcomes]
        if any(values):
            rows.append([label, *(value or joined("", ["–"]) for value in values)])
    return rows


def conditions(simulation: Simulation) -> Text:
    """How the simulation was run, in one line."""
    facts = (
        ngettext("{n} day simulated", "{n} days simulated", simulation.days),
        _("{n} of warm-up, not counted", n=simulation.warm_up_days) if simulation.warm_up_days else None,
        _("seed {seed}", seed=simulation.seed),
        _("{percent}% of reports missing", percent=100 * simulation.missing) if simulation.missing else None,
        _("{percent}% miscounted", percent=100 * simulation.miscounted) if simulation.miscounted else None,
    )
    return joined(" · ", facts)


def verdicts(simulation: Simulation) -> list[Text]:
    """Each other strategy against the cascade. Lost sales go with the km, lest a saving hide its price."""
    moving = {outcome.strategy: outcome for outcome in simulation.outcomes if outcome.km_per_unit}
    cascade = moving.pop("cascade", None)
    return [_verdict(outcome, cascade) for outcome in moving.values()] if cascade else []


def _verdict(outcome: Outcome, cascade: Outcome) -> Text:
    return _(
        "{strategy}: {percent}% of the cascade's km per cylinder; lost sales: {lost} against {theirs}.",
        strategy=strategy_name(outcome.strategy),
        percent=round(100 * outcome.km_per_unit / cascade.km_per_unit),
        lost=outcome.lost_sales,
        theirs=cascade.lost_sales,
    )
