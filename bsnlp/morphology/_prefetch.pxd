# A hint that memory will soon be read.

cdef extern from *:
    """
    #ifdef __GNUC__
    #define bsnlp_prefetch(place) __builtin_prefetch(place)
    #else
    #define bsnlp_prefetch(place)
    #endif
    """
    void prefetch "bsnlp_prefetch"(const void* place) noexcept
