"""Small invented maps, in km east and north of a depot."""

import math

import osmium
from osmium.osm.mutable import Node, Relation, Way

from storage.streets.network import KM_PER_DEGREE

ORIGIN = (20, -75.87)


def point(east, north):
    across = KM_PER_DEGREE * math.cos(math.radians(ORIGIN[0]))
    return round(ORIGIN[0] + north / KM_PER_DEGREE, 7), round(ORIGIN[1] + east / across, 7)


def way(*corners, highway="residential", **tags):
    return corners, {"highway": highway, **tags}


def water(*corners, **tags):
    return corners, tags


def write_map(path, ways, node_tags=None, missing=(), relations=()):
    """Ways meet where they share a corner."""
    corners = {corner for corners, _tags in ways for corner in corners}.union(node_tags or ())
    ids = {corner: number for number, corner in enumerate(sorted(corners), 1)}
    with osmium.SimpleWriter(str(path), overwrite=True) as writer:
        for corner, number in ids.items():
            if corner not in missing:
                tags = (node_tags or {}).get(corner, {})
                writer.add_node(Node(id=number, location=point(*corner)[::-1], tags=tags))
        for number, (corners, tags) in enumerate(ways, 1):
            writer.add_way(Way(id=number, nodes=[ids[corner] for corner in corners], tags=tags))
        for number, (members, tags) in enumerate(relations, 1):
            writer.add_relation(Relation(id=number, members=[("w", n, "") for n in members], tags=tags))
    return path


def grid(blocks, block_km=1.0, avenue_every=5):
    """Streets from `blocks` west and south of the depot to as many east and north."""
    lines = range(-blocks, blocks + 1)
    ways = []
    for line in lines:
        kind = "residential" if line % avenue_every else "primary"
        corners = [(line * block_km, other * block_km) for other in lines]
        ways.append(way(*corners, highway=kind, name=f"Avenida {line + blocks}"))
        ways.append(way(*(corner[::-1] for corner in corners), highway=kind, name=f"Calle {line + blocks}"))
    return ways
