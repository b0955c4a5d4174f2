"""The search for the best plan, and for a bound that no plan can beat.

`model` holds what all parts share. `levels` lists schemes, `assignment` gives one scheme's codes
to the wagons, and `capacity` does so within track lengths. `upper` finds good plans with these,
`lower` proves bounds, and `exhaustive` and `states` settle small trains exactly. `fallback`
builds a plan where the tracks are too full for any scheme that the search can reach.
"""
