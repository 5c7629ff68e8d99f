"""The order of a tour, as a two-level list over an array."""
cimport cython
from libc.math cimport sqrt
from libcpp.algorithm cimport fill, find, rotate
from libcpp.algorithm cimport reverse as reverse_range

# Up to this size, moving the cities costs less than the second level adds to each query.
cdef int FLAT_CITIES = 4000
# Short reversals move cities even in a large ring, as splitting would cost more later.
cdef int SHORT_REVERSAL = 64


@cython.final
cdef class Ring:
    """A cyclic order for Cython callers; Python reaches it through `Tour`."""

    cdef void load(self, const vector[int]& cities) noexcept nogil:
        self.n = cities.size()
        self.flat = self.n <= FLAT_CITIES
        self.heading = 1
        self.order = cities
        self.lay_out()

    cdef void lay_out(self) noexcept nogil:
        """Index `order`, which must be in raw order, and cut it into equal segments."""
        cdef int i, first, stop
        self.plain = True
        self.slot.resize(self.n)
        for i in range(self.n):
            self.slot[self.order[i]] = i
        if self.flat:
            return
        cdef int root = <int>sqrt(self.n), width = 4 * root
        cdef int count = (self.n + width - 1) // width
        self.segment_limit = min(count + 2 * root, 65000)
        self.owner.resize(self.n)
        self.segments.resize(count)
        for i in range(count):
            first, stop = i * width, min((i + 1) * width, self.n)
            self.segments[i] = Segment(
                first, stop - 1, 1, first, (i + count - 1) % count, (i + 1) % count
            )
            fill(self.owner.begin() + first, self.owner.begin() + stop, <uint16_t>i)

    cdef void raw_store(self, vector[int]& cities) noexcept nogil:
        cdef Segment segment
        cdef int i, length, done = 0, index = 0
        if self.flat:
            cities.assign(self.order.begin(), self.order.end())
            return
        cities.resize(self.n)
        while done < self.n:
            segment = self.segments[index]
            length = abs(segment.last - segment.first) + 1
            for i in range(length):
                cities[done + i] = self.order[segment.first + i * segment.step]
            done += length
            index = segment.after

    cdef void store(self, vector[int]& cities) noexcept nogil:
        self.raw_store(cities)
        if self.heading < 0:
            reverse_range(cities.begin(), cities.end())
        rotate(cities.begin(), find(cities.begin(), cities.end(), 0), cities.end())

    cdef void copy_from(self, Ring other) noexcept nogil:
        self.n, self.heading, self.flat = other.n, other.heading, other.flat
        self.plain = other.plain
        self.order = other.order
        self.slot = other.slot
        self.owner = other.owner
        self.segments = other.segments
        self.segment_limit = other.segment_limit

    cdef int advance(self, int city, int count) noexcept nogil:
        cdef Segment* segment
        cdef int slot = self.slot[city], room
        if self.flat:
            return self.order[(slot + count * self.heading + self.n) % self.n]
        while True:
            segment = &self.segments[self.owner[slot]]
            room = abs((segment.last if self.heading > 0 else segment.first) - slot)
            if count <= room:
                return self.order[slot + count * self.heading * segment.step]
            count -= room + 1
            if self.heading > 0:
                slot = self.segments[segment.after].first
            else:
                slot = self.segments[segment.before].last

    cdef void reverse(self, int a, int b) noexcept nogil:
        cdef int length = self.steps(a, b, 1) + 1
        if self.heading < 0:
            a, b = b, a
        if 2 * length > self.n:
            a, b = self.raw_neighbour(b, 1), self.raw_neighbour(a, -1)
            length = self.n - length
            self.heading = -self.heading
        if self.flat:
            self.reverse_slots(self.slot[a], self.slot[b], length)
        elif length <= SHORT_REVERSAL:
            self.reverse_cities(a, b, length)
        else:
            self.reverse_segments(a, b)

    cdef void reverse_slots(self, int low, int high, int length) noexcept nogil:
        cdef int a, b, i, run, n = self.n, swaps = length // 2
        while swaps:  # In runs that do not wrap, to keep tests out of the inner loop.
            run = min(swaps, n - low, high + 1)
            for i in range(run):
                a, b = self.order[low + i], self.order[high - i]
                self.order[low + i], self.order[high - i] = b, a
                self.slot[a], self.slot[b] = high - i, low + i
            swaps -= run
            low = 0 if low + run == n else low + run
            high = n - 1 if high < run else high - run

    cdef void reverse_cities(self, int a, int b, int length) noexcept nogil:
        cdef int after_a, before_b, slot_a, slot_b
        for _ in range(length // 2):
            after_a, before_b = self.raw_neighbour(a, 1), self.raw_neighbour(b, -1)
            slot_a, slot_b = self.slot[a], self.slot[b]
            self.order[slot_a], self.order[slot_b] = b, a
            self.slot[a], self.slot[b] = slot_b, slot_a
            a, b = after_a, before_b

    cdef void reverse_segments(self, int a, int b) noexcept nogil:
        cdef vector[int] cities
        if self.segments.size() + 2 > self.segment_limit:
            self.raw_store(cities)
            self.order.swap(cities)
            self.lay_out()
        self.plain = False
        self.split_before(a)
        self.split_before(self.raw_neighbour(b, 1))
        cdef int head = self.owner[self.slot[a]], tail = self.owner[self.slot[b]]
        cdef int left = self.segments[head].before, right = self.segments[tail].after
        cdef int position = self.segments[head].start, index = tail
        cdef Segment* s
        while index != left:
            s = &self.segments[index]
            s[0] = Segment(s.last, s.first, -s.step, position, s.after, s.before)
            position += abs(s.last - s.first) + 1
            if position >= self.n:
                position -= self.n
            index = s.after
        self.segments[left].after, self.segments[tail].before = tail, left
        self.segments[right].before, self.segments[head].after = head, right

    cdef void split_before(self, int city) noexcept nogil:
        """Make `city` the first of its segment. The smaller part gets the new number."""
        cdef int slot = self.slot[city], old = self.owner[slot], new = self.segments.size()
        cdef Segment front = self.segments[old], back = front, part
        if slot == front.first:
            return
        front.last = slot - front.step
        back.first, back.start = slot, self.raw_position(city)
        if abs(front.last - front.first) < abs(back.last - back.first):
            front.after, back.before = old, new
            self.segments[front.before].after = new
            self.segments[old], part = back, front
        else:
            front.after, back.before = new, old
            self.segments[back.after].before = new
            self.segments[old], part = front, back
        self.segments.push_back(part)
        fill(
            self.owner.begin() + min(part.first, part.last),
            self.owner.begin() + max(part.first, part.last) + 1,
            <uint16_t>new,
        )
