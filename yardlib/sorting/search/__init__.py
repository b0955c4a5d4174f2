"""The search for the plan of least minutes, and for a bound that no plan can beat.

docs/planner.md has the yard model and its minutes. A *cut* is a run of neighbours that roll to one
track. `sorting.chains` explains the *line-up* of the wagons, and why a plan parts it into *chains*:
pieces whose wagons already arrive in order, and so can share a route.

A *fill* is what one track receives until it is fetched. A *scheme* lists the fills in *stages*:
stage 0 is the arriving train, each later cycle is a stage, and the last stage is the finish. A
*code* is a route through the fills, and a plan is a scheme with a code for each wagon.

For example, on tracks A and B: sort the train, fetch A and sort it, then join B and A. The fills
are A, B and A again, in the stages [train], [A], [B, A]. The codes, from the head of the finished
train, are "to B", "to A and then B", and "to A and then A". So this scheme sorts three chains.

Read in this order. `state` declares the records, and `model` fills them from a problem. `schemes`
lays one scheme out, `relaxation` prices it, and `annealing` gives the wagons their codes.
`exploring` walks among schemes, `proof` shows that none is better, and `levels` bounds those that
were not listed. `run` steers it all.
"""
