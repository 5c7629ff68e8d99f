cimport cython


# Tells long-running kernels when to stop: at the deadline, on request, or on Ctrl-C.
# Threads may share one clock.
@cython.final
cdef class Clock:
    cdef double origin
    cdef double next_poll
    cdef unsigned long owner  # The thread that made the clock; it alone polls for signals.
    cdef object error         # What a signal handler raised, until `check` raises it again.
    cdef bint failed
    cdef public double deadline
    cdef public bint cancelled

    cdef double seconds(self) noexcept nogil
    # Costs about 30 ns: call it every few microseconds of work, and wind up when it is true.
    cdef bint expired(self) noexcept nogil
    cdef void poll_signals(self) noexcept
    # Call after work that used `expired`, to raise a KeyboardInterrupt that came meanwhile.
    cdef int check(self) except -1
    # The same, for work that is useless when cut short: raises OutOfTime at the deadline.
    cdef int check_finished(self) except -1
