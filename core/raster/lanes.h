/* Vectors as wide as the compiler's target: eight lanes with AVX2, else four. */
#pragma once

#include "proto/base/bytes.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

#ifdef __AVX2__
#define LANES 8
#define LANE_NUMBERS ((ints){0, 1, 2, 3, 4, 5, 6, 7})
#else
#define LANES 4
#define LANE_NUMBERS ((ints){0, 1, 2, 3})
#endif

/* Unaligned, and free to alias arrays of their elements. A mask is ints of 0 or -1. */
typedef float floats __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t ints __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef uint32_t words __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef uint16_t halves __attribute__((vector_size(4 * LANES)));
typedef uint8_t octets __attribute__((vector_size(4 * LANES)));

#define to_floats(vector) __builtin_convertvector(vector, floats)
#define to_ints(vector) __builtin_convertvector(vector, ints)

VX_INLINE floats all_floats(float value)
{
    return value - (floats){0};
}

VX_INLINE ints all_ints(int32_t value)
{
    return value + (ints){0};
}

/* Bit n is the sign of lane n. */
VX_INLINE unsigned signs(ints vector)
{
#ifdef __AVX2__
    return (unsigned)_mm256_movemask_ps((__m256)vector);
#elif defined __SSE2__
    return (unsigned)_mm_movemask_ps((__m128)vector);
#else
    unsigned bits = 0;
    for (int lane = 0; lane < LANES; lane++)
        bits |= (unsigned)(vector[lane] < 0) << lane;
    return bits;
#endif
}

VX_INLINE ints choose(ints mask, ints chosen, ints otherwise)
{
#ifdef __AVX2__
    return (ints)_mm256_blendv_ps((__m256)otherwise, (__m256)chosen, (__m256)mask);
#else
    return (chosen & mask) | (otherwise & ~mask);
#endif
}

VX_INLINE floats choose_floats(ints mask, floats chosen, floats otherwise)
{
    return (floats)choose(mask, (ints)chosen, (ints)otherwise);
}

VX_INLINE ints least(ints a, ints b)
{
#ifdef __AVX2__
    return (ints)_mm256_min_epi32((__m256i)a, (__m256i)b);
#else
    return choose(a < b, a, b);
#endif
}

VX_INLINE ints most(ints a, ints b)
{
#ifdef __AVX2__
    return (ints)_mm256_max_epi32((__m256i)a, (__m256i)b);
#else
    return choose(a > b, a, b);
#endif
}

VX_INLINE ints magnitude(ints value)
{
    return most(value, (ints) - (words)value);
}

/* Truncates to the range from 0 to `limit`; NaN gives 0. */
VX_INLINE ints clamp_to_ints(floats value, float limit)
{
#ifdef __AVX2__
    return to_ints((floats)_mm256_min_ps(_mm256_max_ps(value, all_floats(0)), all_floats(limit)));
#else
    return to_ints(
        choose_floats(value > limit, all_floats(limit), (floats)((ints)value & (value > 0))));
#endif
}

VX_INLINE floats square_root(floats value)
{
#ifdef __AVX2__
    return _mm256_sqrt_ps(value);
#else
    for (int lane = 0; lane < LANES; lane++)
        value[lane] = sqrtf(value[lane]);
    return value;
#endif
}

/* In the low halves. The table needs one spare entry at its end. */
VX_INLINE words look_up(const uint16_t *table, ints index)
{
#ifdef __AVX2__
    return (words)_mm256_i32gather_epi32((const int *)table, (__m256i)index, 2);
#else
    return (words){table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
#endif
}
