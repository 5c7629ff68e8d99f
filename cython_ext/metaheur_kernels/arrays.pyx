"""Checked conversions between Python data and C++ vectors."""
from libc.string cimport memcpy

import numpy as np


cdef object out_of_range(str what, value, int low, int high):
    return ValueError(f"{what} holds {value}, which is outside {low} to {high - 1}")


cdef int read_ints(values, vector[int]& out, int low, int high, str what) except -1:
    array = np.asarray(values)
    if array.size == 0:
        out.clear()
        return 0
    if array.dtype.kind not in "iu":
        raise TypeError(f"{what} must hold whole numbers, not {array.dtype} values")
    cdef const int64_t[::1] wide
    cdef const int[::1] narrow
    cdef Py_ssize_t i
    out.resize(array.size)
    if array.dtype == np.intc:
        narrow = array.ravel()
        for i in range(narrow.shape[0]):
            if not low <= narrow[i] < high:
                raise out_of_range(what, narrow[i], low, high)
            out[i] = narrow[i]
        return 0
    if array.dtype.kind == "u" and array.max() >= high:  # It might wrap round into the range.
        raise out_of_range(what, array.max(), low, high)
    wide = array.astype(np.int64, copy=False).ravel()
    for i in range(wide.shape[0]):
        if not low <= wide[i] < high:
            raise out_of_range(what, wide[i], low, high)
        out[i] = wide[i]
    return 0


cdef int read_permutation(values, vector[int]& out, int n) except -1:
    cdef vector[char] seen = vector[char](n)
    cdef int city
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError("a tour must be a flat sequence of cities")
    read_ints(array, out, 0, n, "the tour")
    if out.size() != <size_t>n:
        raise ValueError(f"the tour has {out.size()} cities, but the problem has {n}")
    for city in out:
        if seen[city]:
            raise ValueError(f"the tour visits city {city} twice")
        seen[city] = True
    return 0


cdef object int_array(const vector[int]& values):
    array = np.empty(values.size(), dtype=np.intc)
    cdef int[::1] flat = array
    if values.size():
        memcpy(&flat[0], values.const_data(), values.size() * sizeof(int))
    return array


cdef int check_city(long long city, int n) except -1:
    if not 0 <= city < n:
        raise IndexError(f"city {city} is outside 0 to {n - 1}")
    return 0


cdef int check_range(str what, long long value, long long low, long long high) except -1:
    if not low <= value <= high:
        raise ValueError(f"{what} must be from {low} to {high}, not {value}")
    return 0


def permutation(values, int n):
    """Return `values` as an array, after checking that it holds each of 0 .. n-1 once."""
    cdef vector[int] order
    check_range("n", n, 0, 2**31 - 1)
    read_permutation(values, order, n)
    return int_array(order)
