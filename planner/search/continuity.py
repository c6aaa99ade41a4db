"""Replanning so that few drivers have to be told."""

import math
from collections.abc import Sequence
from itertools import pairwise

from planner.search.job import Routes, Solution
from planner.search.rounds import Search

FREE_SHARE = 0.6  # of the effort; the rest goes on keeping the routes already sent
TOLERATED_KM = 0.02  # as a fraction: a smaller saving is not worth changing a route that a driver has
CHANGE_PRICES = (1, 0.2)  # of that saving, for each route changed


def least_changed(search: Search, starts: Sequence[Routes], kept: Sequence[Routes], sent: Routes) -> Solution:
    """Of the solutions nearly as good as a free search's, the one found that changes the fewest routes.

    `kept` is what still holds of the routes `sent`. The search goes on from it, and each change has a price.
    """
    free, km = search.best([*starts, *kept], FREE_SHARE), search.model.km
    tolerated_km = TOLERATED_KM * sum(km[a, b] for route in free.routes for (a, _), (b, _) in pairwise(route))
    round_ = search.rounds()[-1]  # the coolest
    turns = math.ceil(len(CHANGE_PRICES) / search.workers.size) if search.iterations is None else 1
    effort = search.effort().times((1 - FREE_SHARE) / turns / round_.share)
    jobs = [
        search.job(kept, round_, effort)._replace(sent=sent, changed_km=price * tolerated_km + 1e-3)
        for price in CHANGE_PRICES
    ]
    worst = free.score._replace(cost=free.score.cost + tolerated_km + 1e-3)
    good = [found for found in (*search.run(jobs, 1 - FREE_SHARE), free) if found.score <= worst]
    today = range(search.model.rules.trucks[0])
    return min(good, key=lambda found: (sum(found.routes[t] != sent[t] for t in today), found.score))
