/* vx_png_paeth for 32 bytes at once. */
#pragma once

#include "proto/base/cpu.h"

#ifdef VX_HAVE_AVX2
#include <immintrin.h>

VX_AVX2 static inline __m256i vx_lanes_at_most(__m256i a, __m256i b)
{
    return _mm256_cmpeq_epi8(_mm256_min_epu8(a, b), a);
}

VX_AVX2 static inline __m256i vx_lanes_apart(__m256i a, __m256i b)
{
    return _mm256_subs_epu8(a, b) | _mm256_subs_epu8(b, a);
}

/* In 8 bits: the corner's distance is the sum of the other two, and so cannot win, when left and
 * above lie on one side of it. Otherwise it is their difference. */
VX_AVX2 static inline __m256i vx_png_paeth_avx2(__m256i left, __m256i above, __m256i corner)
{
    __m256i off_left = vx_lanes_apart(above, corner), off_above = vx_lanes_apart(left, corner);
    __m256i one_side =
        _mm256_cmpeq_epi8(vx_lanes_at_most(corner, left), vx_lanes_at_most(corner, above));
    __m256i off_corner = vx_lanes_apart(off_left, off_above) | one_side;
    __m256i nearer = _mm256_blendv_epi8(above, left, vx_lanes_at_most(off_left, off_above));
    return _mm256_blendv_epi8(corner, nearer,
                              vx_lanes_at_most(_mm256_min_epu8(off_left, off_above), off_corner));
}
#endif
