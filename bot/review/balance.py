"""The manager's balance: what left the gate in a period, and where it went."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from bot.books.cargo import Cargo
from bot.books.ledger import DepotBalance, YardBalance
from bot.books.movements import DEPOT, Movement, Whereabouts, net_into
from bot.review.figures import DepotFigures, TruckBalance, YardFigures
from storage.network import TruckRecord


def of_trucks(cargoes: Sequence[Cargo], trucks: Iterable[TruckRecord]) -> list[TruckBalance]:
    """A balance for each truck that carried anything."""
    carried = {truck.id: list[Cargo]() for truck in trucks}
    for load in cargoes:
        if load.movements:
            carried[load.truck].append(load)
    return [_added_up(truck, loads) for truck, loads in carried.items() if loads]


def of_fleet(cargoes: Sequence[Cargo]) -> TruckBalance:
    """The balance of all the trucks together."""
    return _added_up("", cargoes)


def _added_up(truck: str, cargoes: Sequence[Cargo]) -> TruckBalance:
    full = [move for load in cargoes for move in load.movements if not move.empty]
    empty = [move for load in cargoes for move in load.movements if move.empty]
    collected = [move for move in empty if move.taker.kind == "truck" and move.reason != "unexplained"]
    handed_in = [move for move in empty if move.taker == DEPOT]
    aboard = sum(net_into(Whereabouts("truck", load.truck), load.movements, empty=True) for load in cargoes)
    return TruckBalance(
        truck,
        loaded=sum(load.loaded for load in cargoes),
        loaded_assumed=_assumed(move for move in full if move.giver == DEPOT),
        delivered=sum(load.delivered for load in cargoes),
        delivered_assumed=sum(load.assumed for load in cargoes),
        lost=sum(load.lost for load in cargoes),
        returned=sum(load.returned for load in cargoes),
        returned_assumed=_assumed(move for move in full if move.taker == DEPOT),
        handed_over=sum(load.handed_over for load in cargoes),
        unexplained=sum(load.unexplained for load in cargoes),
        aboard=sum(load.aboard for load in cargoes),
        empties_collected=_units(collected),
        empties_collected_assumed=_assumed(collected),
        empties_returned=_units(handed_in),
        empties_returned_assumed=_assumed(handed_in),
        empties_unexplained=_units(collected) - _units(handed_in) - aboard,
        empties_aboard=aboard,
    )


def of_depot(books: DepotBalance) -> DepotFigures:
    """The yard's balance, as far as what has been told of it allows."""
    at_the_gate = [move for move in books.movements if move.reason is None]
    full = [move for move in at_the_gate if not move.empty]
    empty = [move for move in at_the_gate if move.empty]
    return DepotFigures(
        full=_yard(books.full, full, books.has_fillings),
        empty=_yard(books.empty, empty, books.has_fillings),
        has_fillings=books.has_fillings,
        last_count=books.last_count.day if books.last_count else None,
        on_no_truck=_units(move for move in full if move.giver == DEPOT and move.taker.kind == "station"),
    )


def _yard(yard: YardBalance, at_the_gate: Sequence[Movement], has_fillings: bool) -> YardFigures:
    figures = YardFigures(
        **vars(yard),
        out_assumed=_assumed(move for move in at_the_gate if move.giver == DEPOT),
        back_assumed=_assumed(move for move in at_the_gate if move.taker == DEPOT),
    )
    if has_fillings and yard.closing is not None:
        return figures
    # Fillings that nobody told would pass for cylinders unexplained.
    return replace(figures, opening=None, filled=None, unexplained=None, closing=None)


def _units(movements: Iterable[Movement]) -> int:
    return sum(move.units for move in movements)


def _assumed(movements: Iterable[Movement]) -> int:
    return _units(move for move in movements if move.assumed)
