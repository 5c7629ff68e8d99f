"""Deadlines and interrupts for kernels that run without the GIL."""
cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.limits cimport LLONG_MAX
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
    """A stopwatch with a `deadline`, in seconds since it was made. It counts evaluations too."""

    def __cinit__(self, double deadline=INFINITY):
        self.origin = steady_seconds()
        self.deadline = deadline
        self.next_poll = POLL_SECONDS
        self.owner = PyThread_get_thread_ident()
        self.spent.store(0)
        self.allowed = LLONG_MAX
        self.pulse_due = INFINITY

    @property
    def elapsed(self):
        """Seconds since the clock was made."""
        return self.seconds()

    @property
    def over(self):
        """Whether the deadline has passed, or the work has been called off."""
        return self.cancelled or self.refused or self.seconds() >= self.deadline

    @property
    def evaluations(self):
        """How many evaluations have been counted."""
        return self.spent.load()

    @property
    def evaluation_limit(self):
        """The count at which work must end, or None."""
        return None if self.allowed == LLONG_MAX else self.allowed

    @evaluation_limit.setter
    def evaluation_limit(self, limit):
        self.allowed = LLONG_MAX if limit is None else min(limit, LLONG_MAX)
        self.refused = False

    def spend(self, long long count=1):
        """Count evaluations that have been made, and return whether any are left."""
        self.spent.fetch_add(max(0, count))
        self.refused = self.out_of_evaluations()  # So that a kernel that called Python winds up.
        return not self.refused

    def advance(self, double seconds):
        """Move the time on, or with a negative number back."""
        self.origin -= seconds
        self.next_poll += seconds

    cdef long long grant(self, long long wanted) noexcept nogil:
        cdef long long granted, spent = self.spent.load()
        while True:
            granted = max(0, min(wanted, self.allowed - spent))
            if self.spent.compare_exchange_weak(spent, spent + granted):
                break
        if granted == 0 and wanted > 0:
            self.refused = True
        return granted

    cdef void refund(self, long long unused) noexcept nogil:
        self.spent.fetch_sub(unused)

    cdef bint out_of_evaluations(self) noexcept nogil:
        return self.refused or self.spent.load() >= self.allowed

    cdef int beat(self) except -1:
        if self.pulse is not None and PyThread_get_thread_ident() == self.owner:
            self.pulse_due = INFINITY  # The pulse may itself ask whether the search has stopped.
            self.pulse_due = self.pulse()
        return 0

    cdef double seconds(self) noexcept nogil:
        return steady_seconds() - self.origin

    cdef bint expired(self) noexcept nogil:
        cdef double now = self.seconds()
        if now >= self.next_poll and PyThread_get_thread_ident() == self.owner:
            self.next_poll = now + POLL_SECONDS
            with gil:
                self.poll_signals()
        return self.failed or self.cancelled or self.refused or now >= self.deadline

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
