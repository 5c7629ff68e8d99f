# The steps of a sequential exchange, in Lin and Kernighan's notation. With the edge t1-t2
# removed, the tour is a path from t2 to t1. A step joins t2 to t3, removes t3-t4, and leaves
# a path that starts at a new city, `end`. Joining that city to t1 closes the tour again.
from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.tour cimport Tour

cdef enum StepKind:
    # t4 comes before t3: a 2-opt move.
    FLIP   # [t2 .. t4] [t3 ..]            becomes  [t4 .. t2] [t3 ..]
    # t4 comes after t3, which cuts off a cycle; joining t4 to t5 and removing t5-end opens it.
    SWAP   # [t2 .. t5] [end .. t3] [t4 ..]  becomes  [end .. t3] [t2 .. t5] [t4 ..]
    TWIST  # [t2 .. end] [t5 .. t3] [t4 ..]  becomes  [end .. t2] [t3 .. t5] [t4 ..]

cdef struct Step:
    cost_t gain  # Removed less added so far, without the closing edge.
    StepKind kind
    int t3, t5, end


# Make a step on a tour in which t2 follows t1 towards `side`. Leaves the units alone.
cdef inline void make_step(Tour tour, int t2, Step step, int side) noexcept nogil:
    if step.kind == FLIP:
        tour.flip(t2, step.end, side)
    elif step.kind == TWIST:
        tour.flip(t2, step.end, side)
        tour.flip(step.t5, step.t3, side)
    else:
        tour.flip(t2, step.t5, side)
        tour.flip(step.end, step.t3, side)
        tour.flip(step.t5, step.end, side)
