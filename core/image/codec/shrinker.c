#include "core/image/codec/shrinker.h"

#include "proto/base/cpu.h"

#ifdef VX_HAVE_AVX2
#include <immintrin.h>
#endif

/* Colours are weighted by alpha, so that invisible ones do not bleed into the edge of a cut-out. */
static void average(const uint8_t *const pixels[4], uint8_t *out)
{
    unsigned alpha = pixels[0][3] + pixels[1][3] + pixels[2][3] + pixels[3][3];
    bool even = pixels[0][3] == pixels[1][3] && pixels[0][3] == pixels[2][3] &&
                pixels[0][3] == pixels[3][3];
    for (int channel = 0; channel < 3; channel++) {
        unsigned sum = 0;
        for (int index = 0; index < 4; index++)
            sum += pixels[index][channel] * (even ? 1 : pixels[index][3]);
        out[channel] = even ? (sum + 2) / 4 : (sum + alpha / 2) / alpha;
    }
    out[3] = (alpha + 2) / 4;
}

/* Averages the columns from `first`, which is even, up to `end`. */
static void halve_columns(const uint8_t *upper, const uint8_t *lower, size_t first, size_t end,
                          uint8_t *out)
{
    for (size_t x = first; x < end; x += 2) {
        size_t left = 4 * x, right = 4 * VX_MIN(x + 1, end - 1);
        average((const uint8_t *[]){upper + left, upper + right, lower + left, lower + right},
                out + 2 * x);
    }
}

#ifdef VX_HAVE_AVX2
/* Four averages, as 16-bit values. Bytes 6, 7, 14 and 15 of `uneven` gather differences in alpha.
 */
VX_AVX2 static inline __m256i average_avx2(const uint8_t *upper, const uint8_t *lower,
                                           __m256i *uneven)
{
    const __m256i by_channel = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 4, 1, 5, 2, 6, 3, 7, 8, 12, 9, 13, 10, 14, 11, 15));
    const __m256i ones = _mm256_set1_epi8(1);
    __m256i above = _mm256_shuffle_epi8(_mm256_loadu_si256((const __m256i *)upper), by_channel);
    __m256i below = _mm256_shuffle_epi8(_mm256_loadu_si256((const __m256i *)lower), by_channel);
    __m256i swapped = _mm256_slli_epi16(above, 8) | _mm256_srli_epi16(above, 8);
    *uneven |= (above ^ below) | (above ^ swapped);
    __m256i sums =
        _mm256_add_epi16(_mm256_maddubs_epi16(above, ones), _mm256_maddubs_epi16(below, ones));
    return _mm256_srli_epi16(_mm256_add_epi16(sums, _mm256_set1_epi16(2)), 2);
}

VX_AVX2 static size_t halve_columns_avx2(const uint8_t *upper, const uint8_t *lower, size_t width,
                                         uint8_t *out)
{
    size_t x = 0;
    for (; x + 16 <= width; x += 16) {
        __m256i uneven = _mm256_setzero_si256();
        __m256i left = average_avx2(upper + 4 * x, lower + 4 * x, &uneven);
        __m256i right = average_avx2(upper + 4 * x + 32, lower + 4 * x + 32, &uneven);
        if (_mm256_testz_si256(uneven, _mm256_set1_epi64x((int64_t)0xffff000000000000)))
            _mm256_storeu_si256((__m256i *)(out + 2 * x),
                                _mm256_permute4x64_epi64(_mm256_packus_epi16(left, right), 0xd8));
        else
            halve_columns(upper, lower, x, x + 16, out);
    }
    return x;
}
#endif

static void halve_rows(const uint8_t *upper, const uint8_t *lower, size_t width, uint8_t *out)
{
    size_t done = 0;
#ifdef VX_HAVE_AVX2
    if (vx_cpu_has_avx2())
        done = halve_columns_avx2(upper, lower, width, out);
#endif
    halve_columns(upper, lower, done, width, out);
}

bool vx_shrinker_start(struct vx_ctx *ctx, struct vx_shrinker *shrinker, uint32_t width,
                       uint32_t height, unsigned halvings)
{
    *shrinker = (struct vx_shrinker){.halvings = halvings};
    for (unsigned index = 0; index <= halvings; index++) {
        struct vx_pixels *level = &shrinker->levels[index];
        level->width = vx_halved(width, index);
        level->height = vx_halved(height, index);
        level->stride = (ptrdiff_t)level->width * 4;
        level->rgba = vx_alloc(ctx, index < halvings ? 2 : level->height, (size_t)level->stride);
        if (!level->rgba)
            return false;
    }
    return true;
}

static uint8_t *next_row(const struct vx_shrinker *shrinker, unsigned level)
{
    uint32_t y = shrinker->rows_done[level];
    return vx_pixels_at(shrinker->levels[level], 0, level < shrinker->halvings ? y % 2 : y);
}

uint8_t *vx_shrinker_row(const struct vx_shrinker *shrinker)
{
    return next_row(shrinker, 0);
}

void vx_shrinker_push(struct vx_shrinker *shrinker)
{
    for (unsigned index = 0;; index++) {
        const struct vx_pixels *level = &shrinker->levels[index];
        const uint8_t *pushed = next_row(shrinker, index);
        uint32_t done = ++shrinker->rows_done[index];
        if (index == shrinker->halvings || (done % 2 && done < level->height))
            return;
        halve_rows(level->rgba, pushed, level->width, next_row(shrinker, index + 1));
    }
}

void vx_shrinker_rewind(struct vx_shrinker *shrinker)
{
    memset(shrinker->rows_done, 0, sizeof shrinker->rows_done);
}

void vx_shrinker_push_all(struct vx_shrinker *shrinker, const uint8_t *rgba)
{
    size_t row_size = (size_t)shrinker->levels[0].stride;
    for (uint32_t y = 0; y < shrinker->levels[0].height; y++) {
        memcpy(vx_shrinker_row(shrinker), rgba + y * row_size, row_size);
        vx_shrinker_push(shrinker);
    }
}

struct vx_pixels vx_shrinker_finish(struct vx_ctx *ctx, struct vx_shrinker *shrinker)
{
    for (unsigned index = 0; index < shrinker->halvings; index++)
        vx_free(ctx, shrinker->levels[index].rgba);
    struct vx_pixels result = shrinker->levels[shrinker->halvings];
    *shrinker = (struct vx_shrinker){0};
    return result;
}
