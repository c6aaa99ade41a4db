"""A setting that is allowed, but is likelier a slip."""

from bot.depot.state import Depot
from bot.language import Text, _
from storage import network

SHORT_SHIFT_MINUTES = 24  # so few are likely meant as hours
FAR_DEGREES = 3


def caution(depot: Depot, key: str) -> Text | None:
    """A warning about a setting whose value is allowed, but is probably a slip."""
    shift, place = depot.settings.shift_minutes, depot.settings.depot
    if key == "shift_minutes" and shift and shift <= SHORT_SHIFT_MINUTES:
        return _(
            "⚠️ That is {n} minutes, too few for any trip. If you meant hours, write “{n} hours”.", n=shift
        )
    points = [station.point for station in network.stations(depot.db) if station.point]
    if key == "depot" and place and points:
        nearest = min(max(abs(lat - place[0]), abs(lon - place[1])) for lat, lon in points)
        if nearest > FAR_DEGREES:
            return _("⚠️ That is hundreds of km or more from every station. West and south take a minus sign.")
    return None
