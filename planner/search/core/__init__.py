"""The search's kernel: ruin and recreate under simulated annealing, over one day or several.

`anneal` takes steps. In each, `ruin` removes some customers and `recreate` puts them back one by one:
`insertions` lists where a stop could go, and `labelling` chooses the days, insertions and units. `exchange`
moves whole trips between trucks. All of them edit `routes` and are judged by `ranking`; `tables` holds the
data.

This is plain Python that `planner.search.compiled` hands to Numba. So it allocates nothing, and uses only
loops, numbers and the tables. Small helpers take the rows that they need and not the whole workspace, which
is copied at each call that is not inlined.
"""
