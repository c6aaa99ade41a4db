"""Plans that serve better or drive less than the cascade's, for a day or for a week.

`model` puts a problem and a policy's `Demand` into tables, and `starts` does the same for routes. `rounds`
hands out `job`s, each of which runs the kernel in `core`, and keeps the best. `continuity` brings that close
to the routes already sent. The processes that do the jobs are in `planner.workers`.
"""
