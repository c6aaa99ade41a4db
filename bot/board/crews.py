"""How each truck is shown on every page: its colour, and who drives it."""

from typing import NamedTuple

from bot.depot import names
from bot.depot.state import Depot
from storage import network, people
from storage.network import TruckRecord
from storage.people import Post

INKS = 13  # colours in map.css
MOST_TAG_CHARACTERS = 12


class Crew(NamedTuple):
    truck: TruckRecord
    driver: str  # the drivers in the chat, or else the sheet's, or the truck's own name; it may be empty
    ink: str  # CSS classes, the same on every page and day

    @property
    def tag(self) -> str:
        """Short enough for the map: the id and a first name."""
        if len(self.driver) <= MOST_TAG_CHARACTERS:
            name = self.driver
        else:
            name = names.clip(self.driver.split()[0].rstrip(","), MOST_TAG_CHARACTERS)
        return f"{self.truck.id} {name}".strip()


def of_fleet(depot: Depot) -> dict[str, Crew]:
    """Each truck's driver and colour, by truck, retired ones included."""
    crews = {}
    for number, truck in enumerate(network.trucks(depot.db, retired_too=True)):
        drivers = ", ".join(person.name for person in people.reachable(depot.db, Post("driver", truck.id)))
        listed = truck.driver or truck.name or ""
        driver = names.clip(drivers or listed)
        crews[truck.id] = Crew(truck, driver, f"ink-{number % INKS} dash-{number % 2}")
    return crews
