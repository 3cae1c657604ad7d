#include "core/image/png/read_fast.h"

#include "core/image/png/filter.h"
#include "core/image/png/paeth_avx2.h"

#ifdef VX_HAVE_AVX2
#include <isa-l/igzip_lib.h>

enum {
    LANES = 8,
    MARGIN = LANES * 4,      /* bytes on the left of a row; twice as many on its right */
    BATCH_BYTES = 256 << 10, /* ISA-L copies its window at each call, so calls are few */
};

struct reader {
    struct inflate_state inflater;
    struct vx_bytes chunks; /* that the inflater has not been given */
    uint32_t width;
    unsigned channels;
    size_t stride;
    uint8_t *rows; /* RGBA: the last row of the strip before, then a strip of one row a lane */
};

static bool take_chunk(struct reader *reader)
{
    struct vx_bytes chunks = reader->chunks;
    if (chunks.size < 12 || memcmp(chunks.data + 4, "IDAT", 4) != 0)
        return false;
    uint32_t size = __builtin_bswap32(vx_load_u32(chunks.data));
    if (size > chunks.size - 12)
        return false;
    reader->inflater.next_in = (uint8_t *)chunks.data + 8;
    reader->inflater.avail_in = size;
    reader->chunks = (struct vx_bytes){chunks.data + 12 + size, chunks.size - 12 - size};
    return true;
}

/* Passes zlib's header, which must name deflate without a dictionary. The checksum is ignored. */
static bool start_inflating(struct reader *reader)
{
    struct inflate_state *inflater = &reader->inflater;
    isal_inflate_init(inflater);
    if (!take_chunk(reader) || inflater->avail_in < 2)
        return false;
    unsigned header = __builtin_bswap16(vx_load_u16(inflater->next_in));
    inflater->next_in += 2;
    inflater->avail_in -= 2;
    return (header & 0x8f20) == 0x0800 && header % 31 == 0;
}

static bool inflate_exactly(struct reader *reader, uint8_t *out, size_t size)
{
    struct inflate_state *inflater = &reader->inflater;
    inflater->next_out = out;
    inflater->avail_out = (uint32_t)size;
    while (isal_inflate(inflater) == ISAL_DECOMP_OK) {
        if (!inflater->avail_out)
            return true;
        if (inflater->block_state == ISAL_BLOCK_FINISH || inflater->avail_in || !take_chunk(reader))
            break;
    }
    return false;
}

/* Filters treat each channel alone, so they can be undone after the row is widened to RGBA. An
 * alpha that the file lacks stays 0 until then. Reads and writes up to 12 bytes too many. */
VX_AVX2 static void widen_row(const struct reader *reader, const uint8_t *in, uint8_t *out)
{
    static const int8_t orders[4][16] = {
        {0, 0, 0, -1, 1, 1, 1, -1, 2, 2, 2, -1, 3, 3, 3, -1},
        {0, 0, 0, 1, 2, 2, 2, 3, 4, 4, 4, 5, 6, 6, 6, 7},
        {0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1},
        {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
    };
    size_t width = reader->width, channels = reader->channels;
    __m128i order = _mm_loadu_si128((const __m128i *)orders[channels - 1]);
    for (size_t x = 0; x < width; x += 4)
        _mm_storeu_si128(
            (__m128i *)(out + 4 * x),
            _mm_shuffle_epi8(_mm_loadu_si128((const __m128i *)(in + channels * x)), order));
}

VX_AVX2 static void push_row(const struct reader *reader, const uint8_t *row,
                             struct vx_shrinker *shrinker)
{
    uint32_t alpha = reader->channels % 2 ? 0xff000000 : 0;
    uint8_t *out = vx_shrinker_row(shrinker);
    size_t at = 0, size = (size_t)reader->width * 4;
    for (; at + 32 <= size; at += 32)
        _mm256_storeu_si256((__m256i *)(out + at), _mm256_loadu_si256((const __m256i *)(row + at)) |
                                                       _mm256_set1_epi32((int)alpha));
    for (; at < size; at += 4)
        memcpy(out + at, &(uint32_t){vx_load_u32(row + at) | alpha}, 4);
    vx_shrinker_push(shrinker);
}

VX_AVX2 static inline void transpose(__m256i pixels[LANES])
{
    __m256i pairs[LANES], quads[LANES];
#pragma GCC unroll 4
    for (int row = 0; row < LANES; row += 2) {
        pairs[row] = _mm256_unpacklo_epi32(pixels[row], pixels[row + 1]);
        pairs[row + 1] = _mm256_unpackhi_epi32(pixels[row], pixels[row + 1]);
    }
#pragma GCC unroll 4
    for (int index = 0; index < 4; index++) {
        int row = index / 2 * 4 + index % 2;
        quads[2 * index] = _mm256_unpacklo_epi64(pairs[row], pairs[row + 2]);
        quads[2 * index + 1] = _mm256_unpackhi_epi64(pairs[row], pairs[row + 2]);
    }
#pragma GCC unroll 4
    for (int row = 0; row < 4; row++) {
        pixels[row] = _mm256_permute2x128_si256(quads[row], quads[row + 4], 0x20);
        pixels[row + 4] = _mm256_permute2x128_si256(quads[row], quads[row + 4], 0x31);
    }
}

VX_AVX2 static inline __m256i lanes_with(__m256i filters, enum vx_png_filter filter)
{
    return _mm256_cmpeq_epi32(filters, _mm256_set1_epi32(filter));
}

/* A pixel waits on its left neighbour, so one row cannot fill a vector. Here each lane has a row,
 * and runs a pixel behind the lane before it, whose last result is the pixel above. */
VX_AVX2 static void unfilter_strip(const struct reader *reader, const int32_t filter_bytes[LANES])
{
    const __m256i filters = _mm256_loadu_si256((const __m256i *)filter_bytes);
    const __m256i one_lane_on = _mm256_setr_epi32(0, 0, 1, 2, 3, 4, 5, 6);
    const size_t slant = reader->stride - 4, end = ((size_t)reader->width + LANES - 1) * 4;
    uint8_t *before = reader->rows + MARGIN, *first = before + reader->stride;
    __m256i left = _mm256_setzero_si256(), corner = left, pixels[LANES];
    for (size_t at = 0; at < end; at += 4 * LANES) {
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++)
            pixels[lane] = _mm256_loadu_si256((const __m256i *)(first + lane * slant + at));
        transpose(pixels);
#pragma GCC unroll 8
        for (size_t step = 0; step < LANES; step++) {
            __m256i above =
                _mm256_blend_epi32(_mm256_permutevar8x32_epi32(left, one_lane_on),
                                   _mm256_set1_epi32((int)vx_load_u32(before + at + 4 * step)), 1);
            __m256i mean = ~_mm256_avg_epu8(~left, ~above); /* inverted, it rounds down */
            __m256i simple = (left & lanes_with(filters, VX_PNG_SUB)) |
                             (above & lanes_with(filters, VX_PNG_UP)) |
                             (mean & lanes_with(filters, VX_PNG_AVERAGE));
            __m256i paeth =
                vx_png_paeth_avx2(left, above, corner) & lanes_with(filters, VX_PNG_PAETH);
            left = pixels[step] = _mm256_add_epi8(_mm256_add_epi8(pixels[step], simple), paeth);
            corner = above;
        }
        transpose(pixels);
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++)
            _mm256_storeu_si256((__m256i *)(first + lane * slant + at), pixels[lane]);
    }
}

static size_t filtered_row_size(const struct reader *reader)
{
    return 1 + (size_t)reader->width * reader->channels;
}

static bool read_strip(struct reader *reader, const uint8_t *filtered, size_t count,
                       struct vx_shrinker *shrinker)
{
    uint8_t *first = reader->rows + MARGIN + reader->stride;
    int32_t filters[LANES] = {0};
    for (size_t lane = 0; lane < count; lane++, filtered += filtered_row_size(reader)) {
        filters[lane] = filtered[0];
        if (filtered[0] > VX_PNG_PAETH)
            return false;
        widen_row(reader, filtered + 1, first + lane * reader->stride);
    }
    unfilter_strip(reader, filters);
    for (size_t lane = 0; lane < count; lane++)
        push_row(reader, first + lane * reader->stride, shrinker);
    memcpy(reader->rows, reader->rows + LANES * reader->stride, reader->stride);
    return true;
}

static bool read_rows(struct reader *reader, uint8_t *batch, size_t batch_rows,
                      struct vx_shrinker *shrinker)
{
    size_t row_size = filtered_row_size(reader), height = shrinker->levels[0].height;
    for (size_t y = 0; y < height; y += batch_rows) {
        size_t count = VX_MIN(batch_rows, height - y);
        if (!inflate_exactly(reader, batch, count * row_size))
            return false;
        for (size_t row = 0; row < count; row += LANES)
            if (!read_strip(reader, batch + row * row_size, VX_MIN(count - row, LANES), shrinker))
                return false;
    }
    return true;
}

static bool read_picture(struct vx_ctx *ctx, struct vx_bytes chunks, unsigned channels,
                         struct vx_shrinker *shrinker, bool *taken)
{
    struct reader *reader = vx_alloc_zero(ctx, 1, sizeof *reader);
    if (!reader)
        return false;
    reader->chunks = chunks;
    reader->width = shrinker->levels[0].width;
    reader->channels = channels;
    reader->stride = (size_t)reader->width * 4 + 3 * MARGIN;
    reader->rows = vx_alloc_zero(ctx, 1 + LANES, reader->stride);
    size_t batch_rows = (BATCH_BYTES / LANES / filtered_row_size(reader) + 1) * LANES;
    batch_rows = VX_MIN(batch_rows, shrinker->levels[0].height);
    uint8_t *batch = vx_alloc_zero(ctx, batch_rows * filtered_row_size(reader) + 16, 1);
    if (!reader->rows || !batch)
        return false;
    *taken = start_inflating(reader) && read_rows(reader, batch, batch_rows, shrinker);
    if (!*taken)
        vx_shrinker_rewind(shrinker);
    vx_free(ctx, batch);
    vx_free(ctx, reader->rows);
    vx_free(ctx, reader);
    return true;
}
#endif

bool vx_png_read_fast(struct vx_ctx *ctx, struct vx_bytes chunks, unsigned channels,
                      struct vx_shrinker *shrinker, bool *taken)
{
    *taken = false;
#ifdef VX_HAVE_AVX2
    if (vx_cpu_has_avx2())
        return read_picture(ctx, chunks, channels, shrinker, taken);
#else
    (void)ctx, (void)chunks, (void)channels, (void)shrinker;
#endif
    return true;
}
