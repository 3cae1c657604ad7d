#include "core/image/resolve.h"

#include "proto/base/bytes.h"
#include "proto/base/cpu.h"

#ifdef VX_HAVE_AVX2
#include <immintrin.h>
#endif

/* The samples of one row of pixels. `lower` is unused at factor 1. */
struct row {
    const uint8_t *upper, *lower;
    uint8_t *out;
    uint32_t factor, width, cleared;
    uint32_t background; /* what cleared samples resolve to */
};

/* From the sums of four samples. Dividing sums, and not their rounded means, keeps the colour of a
 * pixel that is barely covered. Invisible pixels are black, which compresses best. */
static uint32_t straighten(const unsigned sums[4])
{
    uint32_t alpha = (sums[3] + 2) / 4, pixel = alpha << 24;
    for (int channel = 0; alpha && channel < 3; channel++) {
        uint32_t value = (uint32_t)((float)sums[channel] * 255 / (float)sums[3] + 0.5f);
        pixel |= VX_MIN(value, 255) << 8 * channel;
    }
    return pixel;
}

static uint32_t resolve_pixel(const uint32_t samples[4])
{
    unsigned sums[4] = {0};
    for (int sample = 0; sample < 4; sample++)
        for (int channel = 0; channel < 4; channel++)
            sums[channel] += samples[sample] >> 8 * channel & 0xff;
    return straighten(sums);
}

static bool resolve_row_from(const struct row *row, uint32_t first)
{
    bool drawn = false;
    for (size_t x = first; x < row->width; x++) {
        uint32_t samples[4], pixel;
        if (row->factor == 2) {
            memcpy(samples, row->upper + 8 * x, 8);
            memcpy(samples + 2, row->lower + 8 * x, 8);
        } else {
            samples[0] = samples[1] = samples[2] = samples[3] = vx_load_u32(row->upper + 4 * x);
        }
        bool even =
            samples[0] == samples[1] && samples[0] == samples[2] && samples[0] == samples[3];
        if (even && samples[0] == row->cleared) {
            pixel = row->background;
        } else {
            pixel = even && samples[0] >> 24 == 0xff ? samples[0] : resolve_pixel(samples);
            drawn = true;
        }
        memcpy(row->out + 4 * x, &pixel, 4);
    }
    return drawn;
}

#ifdef VX_HAVE_AVX2
/* Eight pixels, as the 16-bit sums of red and blue, and of green and alpha. */
struct sums {
    __m256i red_blue, green_alpha;
};

VX_AVX2 static inline void add_samples(struct sums *sums, __m256i samples)
{
    sums->red_blue =
        _mm256_add_epi16(sums->red_blue, _mm256_and_si256(samples, _mm256_set1_epi16(0xff)));
    sums->green_alpha = _mm256_add_epi16(sums->green_alpha, _mm256_srli_epi16(samples, 8));
}

VX_AVX2 static inline __m256i divide_by_alpha(__m256i sum, __m256 alpha)
{
    __m256 scaled = _mm256_mul_ps(_mm256_cvtepi32_ps(sum), _mm256_set1_ps(255));
    __m256 value = _mm256_add_ps(_mm256_div_ps(scaled, alpha), _mm256_set1_ps(0.5f));
    return _mm256_min_epu32(_mm256_cvttps_epi32(value), _mm256_set1_epi32(255));
}

VX_AVX2 static inline __m256i straighten_avx2(struct sums sums)
{
    const __m256i two = _mm256_set1_epi16(2), low_half = _mm256_set1_epi32(0xffff);
    __m256i alpha_sum = _mm256_srli_epi32(sums.green_alpha, 16);
    __m256i green_alpha = _mm256_srli_epi16(_mm256_add_epi16(sums.green_alpha, two), 2);
    if (_mm256_movemask_epi8(_mm256_cmpeq_epi32(alpha_sum, _mm256_set1_epi32(4 * 255))) == -1)
        return _mm256_or_si256(_mm256_srli_epi16(_mm256_add_epi16(sums.red_blue, two), 2),
                               _mm256_slli_epi16(green_alpha, 8));

    __m256 divisor = _mm256_cvtepi32_ps(alpha_sum);
    __m256i red = divide_by_alpha(_mm256_and_si256(sums.red_blue, low_half), divisor);
    __m256i green = divide_by_alpha(_mm256_and_si256(sums.green_alpha, low_half), divisor);
    __m256i blue = divide_by_alpha(_mm256_srli_epi32(sums.red_blue, 16), divisor);
    __m256i alpha = _mm256_srli_epi32(green_alpha, 16);
    __m256i pixels =
        _mm256_or_si256(_mm256_or_si256(red, _mm256_slli_epi32(green, 8)),
                        _mm256_or_si256(_mm256_slli_epi32(blue, 16), _mm256_slli_epi32(alpha, 24)));
    return _mm256_andnot_si256(_mm256_cmpeq_epi32(alpha, _mm256_setzero_si256()), pixels);
}

VX_AVX2 static inline __m256i load(const uint8_t *at)
{
    return _mm256_loadu_si256((const __m256i *)at);
}

/* The sums of neighbouring pairs of the sixteen columns in `left` and `right`. */
VX_AVX2 static inline __m256i add_pairs(__m256i left, __m256i right)
{
    return _mm256_permute4x64_epi64(_mm256_hadd_epi32(left, right), 0xd8);
}

VX_AVX2 static bool resolve_row_avx2(const struct row *given)
{
    const struct row row = *given; /* a copy cannot alias the output */
    const __m256i cleared = _mm256_set1_epi32((int)row.cleared);
    bool drawn = false;
    size_t x = 0;
    for (; x + 8 <= row.width; x += 8) {
        __m256i samples[4];
        if (row.factor == 2) {
            samples[0] = load(row.upper + 8 * x);
            samples[1] = load(row.lower + 8 * x);
            samples[2] = load(row.upper + 8 * x + 32);
            samples[3] = load(row.lower + 8 * x + 32);
        } else {
            samples[0] = samples[1] = samples[2] = samples[3] = load(row.upper + 4 * x);
        }
        __m256i changed = (samples[0] ^ cleared) | (samples[1] ^ cleared) | (samples[2] ^ cleared) |
                          (samples[3] ^ cleared);
        __m256i pixels = _mm256_set1_epi32((int)row.background);
        if (!_mm256_testz_si256(changed, changed)) {
            struct sums left = {0}, right = {0};
            add_samples(&left, samples[0]);
            add_samples(&left, samples[1]);
            add_samples(&right, samples[2]);
            add_samples(&right, samples[3]);
            struct sums sums =
                row.factor == 2
                    ? (struct sums){add_pairs(left.red_blue, right.red_blue),
                                    add_pairs(left.green_alpha, right.green_alpha)}
                    : (struct sums){_mm256_add_epi16(left.red_blue, right.red_blue),
                                    _mm256_add_epi16(left.green_alpha, right.green_alpha)};
            pixels = straighten_avx2(sums);
            drawn = true;
        }
        _mm256_storeu_si256((__m256i *)(row.out + 4 * x), pixels);
    }
    _mm256_zeroupper();
    return resolve_row_from(given, (uint32_t)x) || drawn;
}
#endif

static bool resolve_row(const struct row *row)
{
#ifdef VX_HAVE_AVX2
    if (vx_cpu_has_avx2())
        return resolve_row_avx2(row);
#endif
    return resolve_row_from(row, 0);
}

static bool copy_row(const struct row *row)
{
    size_t size = (size_t)row->width * 4;
    /* A row is of one colour if it equals itself moved along by a pixel. */
    bool drawn = vx_load_u32(row->upper) != row->cleared ||
                 memcmp(row->upper, row->upper + 4, size - 4) != 0;
    memmove(row->out, row->upper, size);
    return drawn;
}

/* For straight samples, which keep a translucent colour exact where they all agree. */
static bool weigh_row(const struct row *row)
{
    bool drawn = false;
    for (size_t x = 0; x < row->width; x++) {
        unsigned sums[4] = {0};
        for (size_t i = 0; i < 4; i++) {
            const uint8_t *sample = (i < 2 ? row->upper : row->lower) + 8 * x + 4 * (i % 2);
            drawn |= vx_load_u32(sample) != row->cleared;
            for (int channel = 0; channel < 4; channel++)
                sums[channel] += sample[3] * (channel < 3 ? sample[channel] : 1);
        }
        uint8_t *pixel = row->out + 4 * x;
        for (int channel = 0; channel < 3; channel++)
            pixel[channel] = sums[3] ? (uint8_t)((sums[channel] + sums[3] / 2) / sums[3]) : 0;
        pixel[3] = (uint8_t)((sums[3] + 2) / 4);
    }
    return drawn;
}

bool vx_resolve(struct vx_pixels samples, unsigned factor, bool premultiplied,
                const uint8_t cleared[4], struct vx_pixels out)
{
    struct row row = {.factor = factor, .width = out.width, .cleared = vx_load_u32(cleared)};
    row.background =
        resolve_pixel((uint32_t[]){row.cleared, row.cleared, row.cleared, row.cleared});
    bool drawn = false;
    for (uint32_t y = 0; out.width && y < out.height; y++) {
        row.upper = vx_pixels_at(samples, 0, y * factor);
        row.lower = vx_pixels_at(samples, 0, y * factor + factor - 1);
        row.out = vx_pixels_at(out, 0, y);
        drawn |= premultiplied ? resolve_row(&row) : factor == 2 ? weigh_row(&row) : copy_row(&row);
    }
    return drawn;
}

void vx_pixels_fill(struct vx_pixels pixels, const uint8_t rgba[4])
{
    uint32_t color = vx_load_u32(rgba);
    for (uint32_t x = 0; pixels.height && x < pixels.width; x++)
        memcpy(vx_pixels_at(pixels, x, 0), &color, 4);
    for (uint32_t y = 1; y < pixels.height; y++)
        memcpy(vx_pixels_at(pixels, 0, y), pixels.rgba, (size_t)pixels.width * 4);
}
