"""Floats in time: an initial value problem, its events, and the search for a cycle.

Populations fall by hundreds of decades, so they are followed in logarithmic `coordinates`. `flow`
writes the rates in those as Python, and `methods` steps them with LSODA, or with Radau's method
where that is ahead. Neither is ever shown a discontinuity: `seasons` finds the times of those in t,
`crossings` locates those in the states as events, and `integration` begins afresh at each. `onward`
is the way in. It turns rows of coordinates into a `trajectory`, with its `zeros`, or into one of
the `failures`. `checks` holds that against a second run, and `troughs` its rates against precise
ones. A cycle is a fixed point of the Poincaré `return_map`, which `shooting` finds.

These words have one meaning throughout:

    row       a time, and then the coordinates z at that time
    sample    a row at a time that was asked for, read from the solver's dense output
    leg       some hundreds of one method's steps; errors and the clock are checked between legs
    turn      the legs that LSODA is given, before Radau's method is tried against it
    block     states that share one logarithm, as they can only die out together (a siphon)
    lookout   an extra coordinate, of no state, that keeps steps from striding over an outbreak
              or, by its `heralds`, over a narrow pulse
    part      a piece of a rate that is no quotient of polynomials, such as exp(x)
    season    the time between two jumps or bends that depend on t alone
    switch    a jump or bend in a rate; one in the states is held on a side until it is crossed
    side      the value at which one of the `switches` is held; `sides` tells where a run is
    lean      a made-up error in the rates of a run that checks another
"""
