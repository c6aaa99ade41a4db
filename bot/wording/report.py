"""What there is to say about a period, in the same words on paper, in the chat and in a spreadsheet."""

import math
from collections.abc import Iterator, Sequence

from babel.dates import format_date

from bot.depot import names
from bot.language import Text, _, joined, lines, ngettext
from bot.review.figures import ExpectedDays, Punctuality, Report, StationFigures, TruckFigures
from bot.review.period import Period
from bot.review.promises import ON_TIME_MINUTES
from bot.wording import report_balance
from bot.wording.findings import clipped, decimal

HOW_TO_READ = _("How to read the figures")
FUEL_TOLERANCE = 0.1  # over the norm; within it, a gauge or an odometer may be to blame
LONGEST_LABEL = 200  # more than any real name
CAPTION_LABEL, CAPTION_THINGS = 120, 3  # Telegram refuses a caption of over 1,024 characters


def dates(period: Period) -> Text:
    """The period's first and last days, with the month and year said once if they are the same."""
    first, last = period.first, period.last
    if first.year != last.year:
        opening = "d MMM y"
    elif first.month != last.month:
        opening = "d MMM"
    else:
        opening = "d"
    end = Text(lambda language: format_date(last, "d MMM y", locale=language))
    start = Text(lambda language: format_date(first, opening, locale=language))
    return end if first == last else _("{first} to {last}", first=start, last=end)


def title(period: Period) -> Text:
    """The report's heading."""
    return _("Report: {dates}", dates=dates(period))


def file_name(period: Period, form: str) -> Text:
    """The name under which the report is saved or sent."""
    return _("report-{first}-{last}.{form}", first=str(period.first), last=str(period.last), form=form)


def nothing_recorded(period: Period) -> Text:
    """What stands in place of an empty report."""
    return _("No deliveries or counts are on record for {dates}.", dates=dates(period))


def percent(share: float) -> Text:
    """A share as a whole percentage, which is never 100 unless it is all."""
    whole = round(100 * share)
    return _("{n}%", n=min(whole, 99) if share < 1 else whole)


def label(subject: StationFigures | TruckFigures, longest: int = LONGEST_LABEL) -> Text:
    """A station's or truck's whole name, and its id."""
    if isinstance(subject, StationFigures):
        id_, unnamed = subject.station, _("Station {id}", id=clipped(subject.station, longest))
    else:
        id_, unnamed = subject.truck, joined("", [clipped(subject.truck, longest)])
    retired = _("(retired)") if subject.retired else None
    if not subject.name or subject.name == id_:
        return joined(" ", [unnamed, retired])
    return joined(" ", [clipped(f"{subject.name} ({id_})", longest), retired])


def longest_waits(report: Report) -> list[StationFigures]:
    """The stations that ran out, the longest wait first."""
    ran_out = [station for station in report.stations if station.ran_out]
    return sorted(ran_out, key=lambda station: (-(station.longest_wait or 0), -(station.days_empty or 0)))


def caption(report: Report, is_weekly: bool) -> Text:
    """The report in a few lines, to go under its file in the chat."""
    return lines(
        joined(" ", ["📊", title(report.period)]),
        _customers(report),
        _longest_wait(report),
        _delivered(report),
        report_balance.summary(report),
        _to_look_into(report, CAPTION_THINGS),
        _("It comes every Monday. To stop it: /set weekly_report off") if is_weekly else None,
    )


def findings(report: Report) -> list[Text]:
    """What a manager should know: first what customers got, and what calls for a decision."""
    found = (
        _customers(report),
        _to_look_into(report),
        _delivered(report),
        report_balance.summary(report),
        _silent(report.stations),
        _punctuality(report.punctuality) if report.punctuality else None,
        _expected_days(report.expected_days) if report.expected_days else None,
    )
    return [finding for finding in found if finding]


def notes(report: Report) -> Iterator[Text]:
    """Which figures are estimates, and how the others are reckoned."""
    if report.invented_map:
        yield _("This is the sample depot: its map is invented, and so are its km.")
    yield _(
        "Days empty, waits, demand met and stations under target are estimates, from the counts, the "
        "deliveries and each station's daily use. They are weakest where a station does not report. "
        "A wait counts from when the station ran out, even before the period."
    )
    yield _(
        "Planned is the plan that the trucks left with. Assumed is what nobody told, so that the plan stands "
        "in: a load, a stop or a return. In a dispute the lower figure counts, and the rest is unexplained."
    )
    if report.total.pending:
        yield _("The day is not over: stops still to come count as planned, and not yet as delivered.")
    yield _(
        "Km and litres are those reported with /back. Where none were, they are estimates from the plan and "
        "the truck's norm. Real km/L counts only trips with both reported. Hours are those planned."
    )
    if any(truck.km and truck.litres is None for truck in report.trucks):
        yield _("A truck with no consumption on record has no litres, and so there is no total.")
    if report.punctuality:
        yield _("A stop's real time is when it was marked. Stops marked together or much later are left out.")
    if not report.counts_empties:
        yield _("Missing cylinders cannot be looked for: no station counted both full and empty ones twice.")


def _delivered(report: Report) -> Text:
    total = report.total
    parts = [
        ngettext(
            "{n} cylinder delivered, of {planned} planned.",
            "{n} cylinders delivered, of {planned} planned.",
            total.delivered,
            planned=total.planned,
        ),
        _("Assumed, since nobody confirmed them: {units}.", units=total.assumed) if total.assumed else None,
        _("Outside the plan: {units}.", units=total.unplanned) if total.unplanned else None,
        _("Still to come today: {units}.", units=total.pending) if total.pending else None,
    ]
    return joined(" ", parts)


def _customers(report: Report) -> Text | None:
    """The share of demand met, and how many stations stood empty for how long."""
    customers = report.customers
    if report.share_supplied is None:
        return None
    if not customers.ran_out:
        return _("No station ran out, by the estimates.")
    parts = [
        _("About {share} of the demand was met.", share=percent(report.share_supplied)),
        ngettext(
            "{n} station of {stations} ran out. Station-days empty: {days}.",
            "{n} stations of {stations} ran out. Station-days empty: {days}.",
            customers.ran_out,
            stations=customers.stations,
            days=days_figure(customers.days_empty),
        ),
    ]
    if customers.still_empty:
        parts.append(
            ngettext("{n} was empty at the end.", "{n} were empty at the end.", customers.still_empty)
        )
    if customers.got_nothing:
        parts.append(ngettext("{n} got no delivery.", "{n} got no delivery.", customers.got_nothing))
    return joined(" ", parts)


def days_figure(days: float) -> Text:
    """A number of days, with a decimal while that matters."""
    return decimal(days, 1 if days < 100 else 0)


def _longest_wait(report: Report) -> Text | None:
    waits = longest_waits(report)
    if not waits:
        return None
    days = days_figure(report.customers.longest_wait)
    return _("Longest wait: {days} days, at {station}.", days=days, station=label(waits[0], CAPTION_LABEL))


def _silent(stations: Sequence[StationFigures]) -> Text | None:
    """How many counts came, and who sent the fewest."""
    asked, missed = sum(station.plans for station in stations), sum(station.silent for station in stations)
    if not asked:
        return None
    if not missed:
        return _("Every station reported in time for every plan.")
    worst = max(stations, key=lambda station: station.silent)
    return _(
        "{share} of the counts came in time for the plan. "
        "Most often missing: {station}, {silent} of {plans}.",
        share=percent(1 - missed / asked),
        station=label(worst),
        silent=worst.silent,
        plans=worst.plans,
    )


def _punctuality(timed: Punctuality) -> Text:
    minutes = math.floor(abs(timed.median_minutes_late) + 0.5)
    if not minutes:
        typical = _("The typical stop was made on time.")
    elif timed.median_minutes_late > 0:
        typical = _("The typical stop was made {minutes} min after its planned time.", minutes=minutes)
    else:
        typical = _("The typical stop was made {minutes} min before its planned time.", minutes=minutes)
    spread = _(
        "Within {minutes} min of it: {on_time} of {stops}; later: {late}; earlier: {early}.",
        minutes=ON_TIME_MINUTES,
        **vars(timed),
    )
    return joined(" ", [typical, spread])


def _expected_days(days: ExpectedDays) -> Text:
    return _(
        "Stations' expected days that were kept: {kept} of {total} ({share}); the truck came sooner: "
        "{earlier}; later, or not yet: {later}.",
        total=days.total,
        share=percent(days.kept / days.total),
        **vars(days),
    )


def is_over_norm(truck: TruckFigures) -> bool:
    """Whether it burnt enough beyond its norm to be looked into."""
    return truck.over_norm is not None and truck.over_norm > FUEL_TOLERANCE


def _to_look_into(report: Report, most: int | None = None) -> Text | None:
    things = list(_irregularities(report))
    if not things:
        return None
    return _("To look into: {things}.", things=names.listing(things, most or len(things), "; "))


def _irregularities(report: Report) -> Iterator[Text]:
    # One truck's surplus does not make up for another's shortage.
    if on_trucks := sum(abs(balance.unexplained) for balance in report.balances):
        yield ngettext("{n} full one unexplained on trucks", "{n} full ones unexplained on trucks", on_trucks)
    if empties := sum(abs(balance.empties_unexplained) for balance in report.balances):
        yield ngettext("{n} empty unexplained on trucks", "{n} empties unexplained on trucks", empties)
    if full := abs(report.depot.full.unexplained or 0):
        yield ngettext("{n} full one unexplained in the yard", "{n} full ones unexplained in the yard", full)
    if empties := abs(report.depot.empty.unexplained or 0):
        yield ngettext("{n} empty unexplained in the yard", "{n} empties unexplained in the yard", empties)
    if report.total.lost:
        yield ngettext("{n} cylinder lost", "{n} cylinders lost", report.total.lost)
    if report.disputes:
        yield ngettext("{n} delivery in dispute", "{n} deliveries in dispute", len(report.disputes))
    if unlikely := len(report.unlikely_stops):
        yield ngettext(
            "{n} assumed stop that no count shows", "{n} assumed stops that no count shows", unlikely
        )
    if drifts := len(report.drifts):
        yield ngettext(
            "{n} station whose cylinders do not add up", "{n} stations whose cylinders do not add up", drifts
        )
    if thirsty := sum(map(is_over_norm, report.trucks)):
        yield ngettext("{n} truck over its fuel norm", "{n} trucks over their fuel norm", thirsty)
