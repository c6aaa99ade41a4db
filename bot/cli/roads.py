"""`reparto roads`"""

from typing import Annotated

import typer

from bot.cli.common import opened


def roads(
    forget_table: Annotated[
        bool, typer.Option("--forget-table", help="Drop the imported distance table.")
    ] = False,
) -> None:
    """Fetch road distances from the OSRM server now."""
    from bot.roads import sources
    from storage import network

    with opened() as depot:
        if forget_table:
            network.forget_roads(depot.db, "table")
            print("No imported distance table is in use now.")
            return
        if (query := sources.road_query(depot)) is None:
            raise typer.BadParameter("first `reparto set osrm_url URL` and `reparto set depot LAT,LON`.")
        query.store(depot, query.fetch())
        print(f"Stored the roads between {len(query.points)} places.")
        if network.roads_basis(depot.db, "table"):
            print("Plans use the imported table until `reparto roads --forget-table`.")
