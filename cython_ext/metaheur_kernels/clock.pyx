"""Deadlines and interrupts for kernels that run without the GIL."""
cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY

cdef extern from "pythread.h":
    unsigned long PyThread_get_thread_ident() noexcept nogil

cdef extern from *:
    """
    #include <chrono>
    static inline double steady_seconds() {
        using namespace std::chrono;
        return duration<double>(steady_clock::now().time_since_epoch()).count();
    }
    """
    double steady_seconds() noexcept nogil

# Looking for signals takes the GIL, so it is done only this often.
cdef double POLL_SECONDS = 0.05


class OutOfTime(Exception):
    """The deadline came during work that has no partial result. The driver catches it."""


@cython.final
cdef class Clock:
    """A stopwatch with a `deadline`, in seconds since it was made."""

    def __cinit__(self, double deadline=INFINITY):
        self.origin = steady_seconds()
        self.deadline = deadline
        self.next_poll = POLL_SECONDS
        self.owner = PyThread_get_thread_ident()

    @property
    def elapsed(self):
        """Seconds since the clock was made."""
        return self.seconds()

    @property
    def over(self):
        """Whether the deadline has passed, or the work has been called off."""
        return self.cancelled or self.seconds() >= self.deadline

    cdef double seconds(self) noexcept nogil:
        return steady_seconds() - self.origin

    cdef bint expired(self) noexcept nogil:
        cdef double now = self.seconds()
        if now >= self.next_poll and PyThread_get_thread_ident() == self.owner:
            self.next_poll = now + POLL_SECONDS
            with gil:
                self.poll_signals()
        return self.failed or self.cancelled or now >= self.deadline

    cdef void poll_signals(self) noexcept:
        try:
            PyErr_CheckSignals()
        except BaseException as error:
            self.error = error
            self.failed = True

    cdef int check(self) except -1:
        if self.failed and PyThread_get_thread_ident() == self.owner:
            error, self.error, self.failed = self.error, None, False
            raise error
        return 0

    cdef int check_finished(self) except -1:
        cdef bint expired = self.expired()
        self.check()
        if expired:
            raise OutOfTime
        return 0
