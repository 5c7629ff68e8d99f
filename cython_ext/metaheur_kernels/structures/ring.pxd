cimport cython
from libc.stdint cimport uint16_t
from libcpp.vector cimport vector

# A run of slots that the tour passes through in one go.
cdef struct Segment:
    int first, last    # Its first and last slot, in raw order.
    int step           # +1 if raw order runs through rising slots, else -1.
    int start          # The raw position of its first slot.
    int before, after  # The segments on either side.


# A cyclic order with O(1) queries and reversals in O(sqrt n) amortised time.
#
# Cities sit in an array of slots. A small ring reverses the array itself. A large one has a
# second level: the array is cut into linked segments, and a long reversal turns segments
# round without moving a city. That splits segments, so now and then all is laid out anew.
# Only the shorter side is ever reversed; `heading` hides this from callers.
@cython.final
cdef class Ring:
    cdef int n
    cdef int heading  # +1 if the tour runs in raw order, else -1.
    cdef bint flat
    cdef bint plain   # No segment is out of place, so `order` is the raw order.
    cdef vector[int] order       # slot -> city
    cdef vector[int] slot        # city -> slot
    cdef vector[uint16_t] owner  # slot -> segment
    cdef vector[Segment] segments
    cdef size_t segment_limit

    cdef inline int raw_neighbour(self, int city, int side) noexcept nogil:
        cdef int slot = self.slot[city]
        cdef Segment* segment
        if self.flat:
            slot += side
            if <unsigned int>slot >= <unsigned int>self.n:
                slot -= side * self.n
            return self.order[slot]
        segment = &self.segments[self.owner[slot]]
        if slot != (segment.last if side > 0 else segment.first):
            return self.order[slot + side * segment.step]
        if side > 0:
            return self.order[self.segments[segment.after].first]
        return self.order[self.segments[segment.before].last]

    cdef inline int raw_position(self, int city) noexcept nogil:
        cdef int slot = self.slot[city]
        cdef Segment* segment
        if self.flat:
            return slot
        segment = &self.segments[self.owner[slot]]
        slot = segment.start + (slot - segment.first) * segment.step
        return slot - self.n if slot >= self.n else slot

    # The city after `city` if `side` is +1, and before it if -1.
    cdef inline int neighbour(self, int city, int side) noexcept nogil:
        return self.raw_neighbour(city, side * self.heading)

    # How many steps towards `side` lead from `a` to `b`: 0 .. n-1.
    cdef inline int steps(self, int a, int b, int side) noexcept nogil:
        cdef int count = (self.raw_position(b) - self.raw_position(a)) * side * self.heading
        return count + (self.n if count < 0 else 0)

    cdef void load(self, const vector[int]& cities) noexcept nogil
    # Write the cities in tour order, from city 0.
    cdef void store(self, vector[int]& cities) noexcept nogil
    cdef void copy_from(self, Ring other) noexcept nogil
    # The city `count` steps after `city`, for 0 <= count < n.
    cdef int advance(self, int city, int count) noexcept nogil
    # Reverse the path that leads forward from `a` to `b`. `reverse(b, a)` undoes it.
    cdef void reverse(self, int a, int b) noexcept nogil

    cdef void lay_out(self) noexcept nogil
    cdef void raw_store(self, vector[int]& cities) noexcept nogil
    cdef void reverse_slots(self, int low, int high, int length) noexcept nogil
    cdef void reverse_cities(self, int a, int b, int length) noexcept nogil
    cdef void reverse_segments(self, int a, int b) noexcept nogil
    cdef void split_before(self, int city) noexcept nogil
