/* Filters and deflates bands of rows side by side, and joins them.
 *
 * The deflate is our own because no library is both quick and small enough on renderings. At
 * 512x512, ISA-L writes 2 to 4 times libpng's size for flat-shaded parts and near-empty pictures,
 * and libdeflate's fastest level takes 3 ms even for an empty one. */
#include "core/image/png/block.h"
#include "core/image/png/stream.h"
#include "proto/base/parallel.h"

#include <libdeflate.h>
#include <zlib.h>

/* A band and its matches stay in the second-level cache. */
enum { BAND_PIXELS = 128 << 10 };

struct band {
    struct vx_bytes block; /* without data if it failed */
    size_t filtered_size;
    uint32_t checksum;
};

struct work {
    struct vx_ctx *ctx;
    struct vx_pixels picture;
    uint32_t band_rows;
    struct band *bands;
};

static void compress_band(void *argument, size_t index)
{
    const struct work *work = argument;
    struct band *band = &work->bands[index];
    uint32_t first = (uint32_t)index * work->band_rows;
    uint32_t count = VX_MIN(work->band_rows, work->picture.height - first);
    size_t row_size = vx_png_row_size(work->picture), size = row_size * count;
    uint8_t *rows = vx_alloc(work->ctx, size + VX_MATCH_PADDING, 1);
    if (!rows)
        return;
    struct vx_png_survey survey = vx_png_survey_rows(work->picture, first, count, rows);
    vx_png_filter_rows(work->picture, first, count, survey.suits_paeth, rows);
    memset(rows + size, 0, VX_MATCH_PADDING);
    band->filtered_size = size;
    band->checksum = libdeflate_adler32(1, rows, size);
    struct vx_match *matches =
        vx_find_matches(work->ctx, (struct vx_bytes){rows, size}, row_size, survey.grey);
    if (matches)
        vx_deflate_block(work->ctx, rows, matches, first + count == work->picture.height,
                         &band->block);
    vx_free(work->ctx, matches);
    vx_free(work->ctx, rows);
}

static bool join_bands(struct vx_ctx *ctx, const struct band *bands, size_t count,
                       struct vx_bytes *out)
{
    static const uint8_t header[] = {0x78, 0x01}; /* a 32 KiB window, the fastest level */
    uint32_t checksum = 1;
    size_t size = sizeof header + sizeof checksum;
    for (const struct band *band = bands; band < bands + count; band++) {
        if (!band->block.data)
            return false;
        size += band->block.size;
        checksum =
            (uint32_t)adler32_combine(checksum, band->checksum, (z_off_t)band->filtered_size);
    }
    uint8_t *stream = vx_alloc(ctx, size, 1);
    if (!stream)
        return false;
    uint8_t *at = mempcpy(stream, header, sizeof header);
    for (const struct band *band = bands; band < bands + count; band++) {
        at = mempcpy(at, band->block.data, band->block.size);
        vx_free(ctx, band->block.data);
    }
    checksum = __builtin_bswap32(checksum);
    memcpy(at, &checksum, sizeof checksum);
    *out = (struct vx_bytes){stream, size};
    return true;
}

bool vx_png_stream_fast(struct vx_ctx *ctx, struct vx_pixels picture, struct vx_bytes *out)
{
    uint32_t band_rows = (BAND_PIXELS - 1) / picture.width + 1;
    size_t count = (picture.height - 1) / band_rows + 1;
    struct band *bands = vx_alloc_zero(ctx, count, sizeof *bands);
    if (!bands)
        return false;
    vx_parallel_for(count, compress_band, &(struct work){ctx, picture, band_rows, bands});
    bool joined = join_bands(ctx, bands, count, out);
    vx_free(ctx, bands);
    return joined;
}
