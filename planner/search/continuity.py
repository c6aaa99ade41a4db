"""Planning again so that few routes change."""

import math
from collections.abc import Sequence
from itertools import pairwise

from planner.search.core.ranking import Level
from planner.search.job import Rank, Routes, Solution
from planner.search.rounds import Annealer

FREE_SHARE = 0.6  # of the effort; the rest goes on keeping the routes already sent
TOLERATED_KM = 0.02  # as a fraction: a smaller saving is not worth changing a route that a driver has
CHANGE_PRICES = (1, 0.2)  # of that saving, for each route changed


def least_changed(
    annealer: Annealer, starts: Sequence[Routes], kept: Sequence[Routes], sent: Routes
) -> Solution:
    """Of the solutions nearly as good as a free search's, the one found that changes the fewest routes.

    `kept` is what still holds of the routes `sent`. The search goes on from it, and each change has a price.
    """
    model = annealer.model
    free = annealer.best([*starts, *kept], FREE_SHARE)
    free_km = sum(model.km[one, other] for route in free.routes for (one, _), (other, _) in pairwise(route))
    tolerated_km = TOLERATED_KM * free_km

    coolest = annealer.coolest_round()
    turns = math.ceil(len(CHANGE_PRICES) / annealer.workers.size) if annealer.iterations is None else 1
    effort = annealer.effort().times((1 - FREE_SHARE) / turns / coolest.share)
    jobs = [
        annealer.job(kept, coolest, effort)._replace(sent=sent, changed_km=price * tolerated_km + 1e-3)
        for price in CHANGE_PRICES
    ]
    worst = (*free.rank[: Level.COST], free.rank[Level.COST] + tolerated_km + 1e-3)
    good = [found for found in (*annealer.run(jobs, 1 - FREE_SHARE), free) if found.rank <= worst]

    def changes(found: Solution) -> tuple[int, Rank]:
        return sum(found.routes[truck] != sent[truck] for truck in range(model.trucks)), found.rank

    return min(good, key=changes)
