"""`reparto roads`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.common import N_, about, opened, progress_bar, say, worded

if TYPE_CHECKING:
    from bot.depot.state import Depot


@about(N_("Take streets from a map file. With no file, bring the road distances up to date."))
def roads(
    file: Annotated[
        Path | None, typer.Argument(help=N_("An OpenStreetMap file of your country, such as cuba.osm.pbf."))
    ] = None,
    forget_table: Annotated[
        bool, typer.Option("--forget-table", help=N_("Drop the imported distance table."))
    ] = False,
    forget_streets: Annotated[
        bool, typer.Option("--forget-streets", help=N_("Drop the streets taken from a map file."))
    ] = False,
) -> None:
    from bot.language import Refusal, _
    from storage import network
    from storage.streets import kept

    if file and forget_streets:
        raise Refusal(_("Give a map file or --forget-streets, not both. A new map replaces the old one."))
    with opened() as depot:
        if file:
            _take_streets(depot, file)
        elif not (forget_table or forget_streets):
            _bring_up_to_date(depot)
        if forget_streets:
            kept.forget(depot.db)
            say(_("No streets from a map file are in use now."))
        if forget_table:
            network.forget_roads(depot.db, "table")
            say(_("No imported distance table is in use now."))
        elif network.roads_basis(depot.db, "table"):
            say(_("Plans use the imported table until `reparto roads --forget-table`."))


def _take_streets(depot: "Depot", file: Path) -> None:
    from rich.console import Console

    from bot.language import _
    from bot.roads import streets
    from storage.streets import kept

    points = streets.places(depot)
    say(_("Reading {file}. A whole country may take a few minutes.", file=file.name), err=True)
    with Console(stderr=True).status("") as status:
        street_map = streets.read_map(
            file, points, lambda seen: status.update(worded(_("{n} roads read", n=seen)))
        )
    say(_("Finding the ways between {n} places.", n=len(points)), err=True)
    with progress_bar(_("Roads")) as progress:
        kept.put_street_map(depot.db, street_map, streets.StreetQuery(street_map, points).fetch(progress))
    say(_("Kept the streets around the depot. The file is no longer needed. © OpenStreetMap contributors."))
    _name_doubtful_places(depot)
    if depot.settings.osrm_url:
        say(_("Plans use the road server until `reparto set osrm_url none`."))


def _bring_up_to_date(depot: "Depot") -> None:
    from bot.language import Refusal, _
    from bot.roads import sources, streets

    if query := sources.road_query(depot):
        query.store(depot, query.fetch())
        say(_("Stored the roads between {n} places.", n=len(query.points)))
    elif on_streets := streets.StreetQuery.of(depot):
        with progress_bar(_("Roads")) as progress:
            on_streets.store(depot, on_streets.fetch(progress))
        say(_("Stored the roads between {n} places.", n=len(on_streets.points)))
        _name_doubtful_places(depot)
        if on_streets.streets.packed_scenery is None:
            say(_("These streets were kept without their tunnels and rivers. Give the map file again."))
    else:
        raise Refusal(
            _(
                "Name a map file: `reparto roads cuba.osm.pbf`. "
                "Or, for a road server, first `reparto set osrm_url URL` and `reparto set depot LAT,LON`."
            )
        )


def _name_doubtful_places(depot: "Depot") -> None:
    from bot.roads.streets import join_warnings, to_be_checked

    if warning := to_be_checked(list(join_warnings(depot).values())):
        say(warning)
