"""What there is to say about a period, in the same words on paper, in the chat and in a spreadsheet."""

import math
from collections.abc import Iterator, Sequence

from babel.dates import format_date

from bot.depot import names
from bot.language import Text, _, joined, lines, ngettext
from bot.review.figures import ExpectedDays, Punctuality, Report, StationFigures, TruckFigures
from bot.review.period import Period
from bot.review.promises import ON_TIME_MINUTES
from bot.wording.findings import clipped, decimal

MOST_NAMED = 4
NOTICEABLE_DAYS = 0.05  # empty for less, it would read as 0


def dates(period: Period) -> Text:
    first, last = period.first, period.last
    opening = "d MMM y" if first.year != last.year else "d MMM" if first.month != last.month else "d"
    end = Text(lambda language: format_date(last, "d MMM y", locale=language))
    start = Text(lambda language: format_date(first, opening, locale=language))
    return end if first == last else _("{first} to {last}", first=start, last=end)


def title(period: Period) -> Text:
    return _("Report: {dates}", dates=dates(period))


def file_name(period: Period, form: str) -> Text:
    return _("report-{first}-{last}.{form}", first=str(period.first), last=str(period.last), form=form)


def nothing_recorded(period: Period) -> Text:
    return _("No deliveries or counts are on record for {dates}.", dates=dates(period))


def percent(share: float) -> Text:
    """Never 100% unless it is all."""
    whole = round(100 * share)
    return _("{n}%", n=min(whole, 99) if share < 1 else whole)


def label(subject: StationFigures | TruckFigures) -> str:
    id_ = subject.station if isinstance(subject, StationFigures) else subject.truck
    return f"{clipped(subject.name)} ({id_})" if subject.name and subject.name != id_ else clipped(id_)


def caption(report: Report, is_weekly: bool) -> Text:
    """Short enough to go under a file."""
    stop = _("It comes every Monday. To stop it: /set weekly_report off") if is_weekly else None
    return lines(joined(" ", ["📊", title(report.period)]), _delivered(report), stop)


def findings(report: Report) -> list[Text]:
    found = (
        _delivered(report),
        _ran_out(report.stations),
        _silent(report.stations),
        report.punctuality and _punctuality(report.punctuality),
        report.expected_days and _expected_days(report.expected_days),
        _unaccounted(report),
    )
    return [finding for finding in found if finding]


def notes(report: Report) -> Iterator[Text]:
    """Which figures are estimates, and how the others are reckoned."""
    if report.invented_map:
        yield _("This is the sample depot: its map is invented, and so are its km.")
    yield _(
        "Planned is the plan that the trucks left with. Assumed is a stop that nobody marked and nothing "
        "speaks against; it counts as delivered. In a dispute, the lower figure counts."
    )
    if report.total.pending:
        yield _("The day is not over: stops still to come count as planned, and not yet as delivered.")
    yield _(
        "Km and hours are estimates: those planned for the trips that were made. Detours and deliveries "
        "outside the plan add none."
    )
    if any(truck.litres is not None for truck in report.trucks):
        yield _(
            "Litres are estimates, from the km and each truck's consumption. "
            "The fuel cards show what was really burnt."
        )
    if any(truck.km and truck.litres is None for truck in report.trucks):
        yield _("A truck with no consumption on record has no litres, and so there is no total.")
    yield _(
        "Stations under target, days empty and use supplied are estimates, from the counts, the deliveries "
        "and each station's daily use. They are weakest where a station does not report."
    )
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


def _ran_out(stations: Sequence[StationFigures]) -> Text | None:
    empty = [station for station in stations if (station.days_empty or 0) >= NOTICEABLE_DAYS]
    if not empty:
        return _("No station ran out, by the estimates.") if any(s.use for s in stations) else None
    empty.sort(key=lambda station: -(station.days_empty or 0))
    days = [decimal(station.days_empty or 0, 1) for station in empty]
    return ngettext(
        "{n} station ran out. Days empty: {stations}.",
        "{n} stations ran out. Days empty: {stations}.",
        len(empty),
        stations=_worst(empty, days),
    )


def _silent(stations: Sequence[StationFigures]) -> Text | None:
    if not (asked := sum(station.plans for station in stations)):
        return None
    silent = sorted((s for s in stations if s.silent), key=lambda station: -station.silent)
    if not silent:
        return _("Every station reported in time for every plan.")
    return _(
        "{share} of the counts came in time for the plan. Days without one: {stations}.",
        share=percent(1 - sum(station.silent for station in silent) / asked),
        stations=_worst(silent, [station.silent for station in silent]),
    )


def _worst(stations: Sequence[StationFigures], figures: Sequence[object]) -> Text:
    def named(station: StationFigures) -> object:
        is_bare = label(station) == station.station
        return _("station {id}", id=label(station)) if is_bare else label(station)

    pairs = zip(stations, figures, strict=True)
    return names.listing((joined(": ", [named(s), figure]) for s, figure in pairs), MOST_NAMED, "; ")


def _punctuality(timed: Punctuality) -> Text:
    minutes = math.floor(abs(timed.median_minutes_late) + 0.5)
    typical = (
        _("The typical stop was made on time.")
        if not minutes
        else _("The typical stop was made {minutes} min after its planned time.", minutes=minutes)
        if timed.median_minutes_late > 0
        else _("The typical stop was made {minutes} min before its planned time.", minutes=minutes)
    )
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


def _unaccounted(report: Report) -> Text | None:
    lost, disputes, drifts = report.total.lost, len(report.disputes), len(report.drifts)
    parts = [
        ngettext("{n} cylinder lost", "{n} cylinders lost", lost) if lost else None,
        ngettext("{n} delivery in dispute", "{n} deliveries in dispute", disputes) if disputes else None,
        ngettext(
            "{n} station whose cylinders do not add up", "{n} stations whose cylinders do not add up", drifts
        )
        if drifts
        else None,
    ]
    return _("To look into: {things}.", things=joined(", ", parts)) if any(parts) else None
