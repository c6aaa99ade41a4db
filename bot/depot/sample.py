"""The paper's depot, on an invented map."""

from importlib.resources import files

from bot.depot import controls
from bot.depot.state import Depot
from bot.language import Refusal, _
from planner import Problem
from storage import network, settings
from storage.network import StationRecord, TruckRecord


def sample_problem() -> Problem:
    """The sample as one day's problem."""
    return Problem.model_validate_json((files("bot.depot") / "sample.json").read_bytes())


def load_sample(depot: Depot) -> None:
    """The paper's stock is what each station is taken to hold until it reports."""
    if settings.note(depot.db, "invented_map"):
        return
    if network.stations(depot.db) or network.trucks(depot.db):
        raise Refusal(
            _("This depot has data of its own. To try the sample, set REPARTO_HOME to another folder.")
        )
    problem = sample_problem()
    for truck in problem.trucks:
        network.put_truck(depot.db, TruckRecord(truck.id, truck.capacity))
    for s in problem.stations:
        network.put_station(
            depot.db, StationRecord(s.id, s.daily_use, lat=s.lat, lon=s.lon, opening_stock=s.stock)
        )
    controls.change_setting(depot, "sample", "depot", f"{problem.depot.lat},{problem.depot.lon}")
    settings.put_note(depot.db, "invented_map", "yes")
