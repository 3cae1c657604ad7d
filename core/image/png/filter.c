#include "core/image/png/filter.h"

#include "core/image/png/paeth_avx2.h"

#include <math.h>

enum { SAMPLED_ROWS = 8, TALLY_BITS = 10 };

/* How often the pixels along some rows change, and which values they take, by hash. */
struct tally {
    uint32_t changes;
    uint8_t seen[1 << TALLY_BITS];
};

struct row {
    const uint8_t *bytes, *above; /* nothing is above the first row */
    size_t size;
};

static void filter_bytes(struct row row, size_t first, size_t end, uint8_t *out)
{
    for (size_t at = first; at < end; at++) {
        int left = at >= 4 ? row.bytes[at - 4] : 0, above = row.above ? row.above[at] : 0;
        int corner = at >= 4 && row.above ? row.above[at - 4] : 0;
        out[at] = (uint8_t)(row.bytes[at] - vx_png_paeth(left, above, corner));
    }
}

#ifdef VX_HAVE_AVX2
VX_AVX2 static inline __m256i load(const uint8_t *at)
{
    return _mm256_loadu_si256((const __m256i *)at);
}

/* Skips the first pixel, which has no left neighbour, and returns where it stopped. */
VX_AVX2 static size_t filter_bytes_avx2(struct row row, uint8_t *out)
{
    if (row.size < 4 + 32)
        return 4;
    for (size_t next = 4; next < row.size; next += 32) {
        size_t at = VX_MIN(next, row.size - 32);
        __m256i above = row.above ? load(row.above + at) : _mm256_setzero_si256();
        __m256i corner = row.above ? load(row.above + at - 4) : _mm256_setzero_si256();
        __m256i predicted = vx_png_paeth_avx2(load(row.bytes + at - 4), above, corner);
        _mm256_storeu_si256((__m256i *)(out + at),
                            _mm256_sub_epi8(load(row.bytes + at), predicted));
    }
    return row.size;
}
#endif

static void filter_by_paeth(struct row row, uint8_t *out)
{
    size_t done = 4;
#ifdef VX_HAVE_AVX2
    if (vx_cpu_has_avx2())
        done = filter_bytes_avx2(row, out);
#endif
    filter_bytes(row, 0, 4, out);
    filter_bytes(row, done, row.size, out);
}

static struct row row_of(struct vx_pixels picture, uint32_t y)
{
    return (struct row){vx_pixels_at(picture, 0, y), y ? vx_pixels_at(picture, 0, y - 1) : NULL,
                        (size_t)picture.width * 4};
}

/* Weighing every filter for every row, as libpng does, saves only 3% on renderings. */
static enum vx_png_filter filter_row(struct row row, bool paeth, uint8_t *out)
{
    bool empty = vx_load_u32(row.bytes) == 0 && memcmp(row.bytes, row.bytes + 4, row.size - 4) == 0;
    if (empty || (row.above && memcmp(row.bytes, row.above, row.size) == 0)) {
        memset(out, 0, row.size);
        return empty ? VX_PNG_NONE : VX_PNG_UP;
    }
    if (paeth)
        filter_by_paeth(row, out);
    else
        memcpy(out, row.bytes, row.size);
    return paeth ? VX_PNG_PAETH : VX_PNG_NONE;
}

void vx_png_filter_rows(struct vx_pixels picture, uint32_t first, uint32_t count, bool paeth,
                        uint8_t *out)
{
    for (uint32_t y = first; y < first + count; y++, out += vx_png_row_size(picture))
        out[0] = filter_row(row_of(picture, y), paeth, out + 1);
}

static void tally_row(struct tally *tally, const uint8_t *bytes, size_t size)
{
    uint32_t previous = vx_load_u32(bytes), changes = 0;
    for (size_t at = 4; at < size; at += 4) {
        uint32_t value = vx_load_u32(bytes + at);
        changes += value != previous;
        tally->seen[value * 0x9e3779b1 >> (32 - TALLY_BITS)] = true;
        previous = value;
    }
    tally->changes += changes;
}

/* Roughly, in bits: each change costs the choice among the values seen. */
static float tally_cost(const struct tally *tally)
{
    unsigned values = 1;
    for (size_t hash = 0; hash < VX_COUNT(tally->seen); hash++)
        values += tally->seen[hash];
    return tally->changes * log2f(values);
}

/* Residuals of 1 or less are left out: they are cheap, and alike in any colour. */
static uint32_t count_grey(const uint8_t *residuals, size_t size)
{
    uint32_t count = 0;
    for (size_t at = 0; at < size; at += 4) {
        uint32_t pixel = vx_load_u32(residuals + at);
        count += (pixel == (pixel & 0xff) * 0x010101) & ((uint8_t)(pixel + 1) > 2);
    }
    return count;
}

struct vx_png_survey vx_png_survey_rows(struct vx_pixels picture, uint32_t first, uint32_t count,
                                        uint8_t *scratch)
{
    struct tally plain = {0}, filtered = {0};
    uint32_t step = count / SAMPLED_ROWS + 1, grey = 0;
    for (uint32_t y = first + step / 2; y < first + count; y += step) {
        struct row row = row_of(picture, y);
        filter_by_paeth(row, scratch);
        tally_row(&plain, row.bytes, row.size);
        tally_row(&filtered, scratch, row.size);
        grey += count_grey(scratch, row.size);
    }
    /* The estimate flatters plain rows, whose values are each dearer to spell out. */
    return (struct vx_png_survey){.suits_paeth = tally_cost(&plain) >= 0.6f * tally_cost(&filtered),
                                  .grey = grey > filtered.changes / 5};
}
