from sonorant.core.placing cimport Context

cdef class Contexts:
    cdef Context* rows
    cdef int count
