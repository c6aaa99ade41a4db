"""What the dispatcher has decided for one day, and the supplies that have to last several."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from storage.database import Database, columns

Supply = Literal["depot_stock", "fuel_litres"]
SUPPLIES: tuple[Supply, ...] = ("depot_stock", "fuel_litres")


@dataclass(frozen=True)
class Choices:
    depot_stock: int | None = None  # None: as on any day
    fuel_litres: float | None = None
    trucks: list[str] | None = None  # None: all that are in service
    moves: dict[str, str] = field(default_factory=dict)  # by station, its truck
    positions: dict[str, list[int]] = field(default_factory=dict)  # by station, [trip, stop] on that truck
    orders: dict[str, int] = field(default_factory=dict)  # by station, its units
    gas_unknown: bool = False  # the figure is still to come


@dataclass(frozen=True)
class Reserve:
    supply: Supply
    amount: float
    since: date
    until: date  # included


def of_day(db: Database, day: date) -> Choices:
    """That day's choices; none by default."""
    return db.one(Choices, f"SELECT {columns(Choices)} FROM days WHERE day = ?", day) or Choices()


def put(db: Database, day: date, choices: Choices) -> None:
    """Replaces that day's choices."""
    db.upsert("days", "day", day=day, **vars(choices))


def reserve(db: Database, supply: Supply) -> Reserve | None:
    """The stock of that supply that has to last, if there is one."""
    return db.one(Reserve, f"SELECT {columns(Reserve)} FROM reserves WHERE supply = ?", supply)


def put_reserve(db: Database, stock: Reserve) -> None:
    """Replaces its supply's reserve."""
    db.upsert("reserves", "supply", **vars(stock))


def drop_reserve(db: Database, supply: Supply) -> None:
    """Ends that supply's reserve."""
    db.run("DELETE FROM reserves WHERE supply = ?", supply)
