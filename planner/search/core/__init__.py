"""The search's inner loop: ruin and recreate under simulated annealing, over one day or several.

`anneal` takes steps. In each, `ruin` takes some stations out and `recreate` puts them back one by one:
`spots` lists where a stop could go, and `visits` chooses the days, spots and units. `trades` moves whole
trips between trucks. All of them edit `routes` and are judged by `score`; `tables` holds the data.

This is plain Python that `planner.search.compiled` hands to Numba. So it allocates nothing, and uses only
loops, numbers and the tables.
"""
