"""Find the near neighbours of every city, as rows padded with -1."""
from libc.stdint cimport UINT64_MAX, uint64_t
from libcpp.algorithm cimport find, partial_sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, cost_t, int_array, read_ints
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.costs cimport Costs
from metaheur_kernels.geometry.kdtree cimport ANYWHERE, Hit, KdTree, quadrant_of
from metaheur_kernels.geometry.metric cimport Point

# The most cities that `by_quadrant` takes. A key has room for that many beside a cost.
cdef uint64_t FEW = 256


def in_space(Costs costs not None, Clock clock not None, cities, among, int count, int spread=0):
    """Return, for each of `cities`, `count` near cities out of `among`.

    They are the `spread` nearest in each quadrant, and then the nearest of the rest.
    """
    cdef vector[int] centres, members, rows
    cdef vector[int] row
    cdef KdTree tree = KdTree(costs.metric.norm)
    cdef size_t i, j
    if costs.places.empty():
        raise ValueError("a cost matrix has no coordinates")
    check_range("count", count, 1, 1000)
    check_range("spread", spread, 0, count // 4)
    read_ints(cities, centres, 0, costs.n, "cities")
    read_ints(among, members, 0, costs.n, "among")
    rows.assign(centres.size() * count, -1)
    with nogil:
        tree.build(costs.places, members)
        for i in range(centres.size()):
            if i % 256 == 0 and clock.expired():
                break
            choose(tree, costs.places[centres[i]], centres[i], count, spread, row)
            for j in range(row.size()):
                rows[i * count + j] = row[j]
    clock.check_finished()
    return int_array(rows).reshape(-1, count)


cdef void choose(
    KdTree tree, Point centre, int city, int count, int spread, vector[int]& row
) noexcept nogil:
    cdef vector[Hit] nearest
    cdef Hit hit
    cdef int quadrant
    # Asking for a few more than needed spares most of the slower quadrant queries.
    tree.query(centre, city, count + 2 * spread, ANYWHERE)
    nearest = tree.hits
    row.clear()
    for quadrant in range(4 if spread else 0):
        take_quadrant(tree, nearest, centre, city, quadrant, spread, row)
    for hit in nearest:
        if <int>row.size() == count:
            break
        if not spread or find(row.begin(), row.end(), tree.entries[hit.entry].city) == row.end():
            row.push_back(tree.entries[hit.entry].city)


cdef void take_quadrant(
    KdTree tree, vector[Hit]& nearest, Point centre, int city, int quadrant, int spread,
    vector[int]& row,
) noexcept nogil:
    cdef size_t start = row.size()
    cdef Hit hit
    for hit in nearest:
        if quadrant_of(centre, tree.entries[hit.entry].place) == quadrant:
            row.push_back(tree.entries[hit.entry].city)
            if row.size() == start + spread:
                return
    row.resize(start)
    tree.query(centre, city, spread, quadrant)
    for hit in tree.hits:
        row.push_back(tree.entries[hit.entry].city)


def by_quadrant(Costs costs not None, int spread):
    """Return the `spread` nearest cities in each quadrant, for up to 256 with no constraints.

    It looks at every pair, without a branch that could be mispredicted. On so few cities that is
    several times as quick as a tree. A city at the border gets a shorter list.
    """
    if costs.places.empty() or costs.constrained or <uint64_t>costs.n > FEW:
        raise ValueError(f"expected up to {FEW} points, with no constraints")
    check_range("spread", spread, 1, FEW)
    cdef vector[uint64_t] keys = vector[uint64_t](4 * spread * costs.n, UINT64_MAX)
    cdef vector[int] rows
    cdef Point* places = costs.places.data()
    cdef uint64_t key
    cdef int a, b, quadrant
    with nogil:
        for a in range(costs.n):
            for b in range(a):
                key = costs.arc(a, b) * FEW
                quadrant = (places[b].x < places[a].x) + 2 * (places[b].y < places[a].y)
                keep_least(&keys[(4 * a + quadrant) * spread], spread, key + b)
                keep_least(&keys[(4 * b + 3 - quadrant) * spread], spread, key + a)
    for key in keys:
        rows.push_back(-1 if key == UINT64_MAX else <int>(key % FEW))
    return int_array(rows).reshape(costs.n, -1)


cdef inline void keep_least(uint64_t* least, int count, uint64_t key) noexcept nogil:
    """Put `key` in its place among `count` rising numbers, and drop the greatest."""
    cdef int i
    cdef uint64_t exchange
    for i in range(count):
        exchange = (least[i] ^ key) & (0 - <uint64_t>(key < least[i]))
        least[i], key = least[i] ^ exchange, key ^ exchange


def by_cost(Costs costs not None, Clock clock not None, among, int count, bint incoming=False):
    """Return, for every city, the `count` of `among` with the cheapest arcs from it, or to it."""
    cdef vector[int] members, rows
    cdef vector[pair[cost_t, int]] arcs
    cdef int city, other, i, found, n = costs.n
    check_range("count", count, 1, 1000)
    read_ints(among, members, 0, n, "among")
    rows.assign(<size_t>n * count, -1)
    with nogil:
        for city in range(n):
            if clock.expired():
                break
            arcs.clear()
            for other in members:
                if other != city:
                    # Ties go to the cities that follow this one, or all lists would be alike.
                    arcs.push_back(pair[cost_t, int](
                        costs.along(city, other, -1 if incoming else 1), (other - city + n) % n
                    ))
            found = min(count, <int>arcs.size())
            partial_sort(arcs.begin(), arcs.begin() + found, arcs.end())
            for i in range(found):
                rows[<size_t>city * count + i] = (arcs[i].second + city) % n
    clock.check_finished()
    return int_array(rows).reshape(-1, count)
