cimport cython
from libcpp.atomic cimport atomic


# Tells long-running kernels when to stop: at the deadline, when the evaluations are spent, on
# request, or on Ctrl-C. Threads may share one clock.
@cython.final
cdef class Clock:
    cdef double origin
    cdef double next_poll
    cdef unsigned long owner  # The thread that made the clock; it alone polls for signals.
    cdef object error         # What a signal handler raised, until `check` raises it again.
    cdef bint failed
    cdef public double deadline
    cdef public bint cancelled
    cdef atomic[long long] spent
    cdef long long allowed
    cdef bint refused         # A kernel has asked for evaluations when none were left.
    # What the driver calls between iterations, on the owner's thread, once `pulse_due` has come.
    cdef public object pulse
    cdef public double pulse_due

    cdef double seconds(self) noexcept nogil
    # Costs about 30 ns: call it every few microseconds of work, and wind up when it is true.
    cdef bint expired(self) noexcept nogil
    cdef void poll_signals(self) noexcept
    # Call after work that used `expired`, to raise a KeyboardInterrupt that came meanwhile.
    cdef int check(self) except -1
    # The same, for work that is useless when cut short: raises OutOfTime at the deadline.
    cdef int check_finished(self) except -1
    # Reserve up to `wanted` evaluations, and return how many. At 0, wind up. Threads contend
    # for the count, so take a batch at a time, and `refund` what is left of the last.
    cdef long long grant(self, long long wanted) noexcept nogil
    cdef void refund(self, long long unused) noexcept nogil
    cdef bint out_of_evaluations(self) noexcept nogil
    cdef int beat(self) except -1
