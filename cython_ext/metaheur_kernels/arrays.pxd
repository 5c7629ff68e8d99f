# Checked conversions between Python data and the vectors that kernels work on.
# Keeping memoryviews in few modules also keeps the others quick to compile.
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

# Search costs are whole numbers, so no rounding error can make a search loop.
ctypedef int64_t cost_t

# Flatten `values` into `out`; each must be a whole number with low <= value < high.
cdef int read_ints(values, vector[int]& out, int low, int high, str what) except -1
# Read a sequence that holds each of 0 .. n-1 exactly once.
cdef int read_permutation(values, vector[int]& out, int n) except -1
cdef object int_array(const vector[int]& values)
cdef int check_city(long long city, int n) except -1
cdef int check_range(str what, long long value, long long low, long long high) except -1
