/* The smallest of libdeflate with Paeth's filter, libdeflate with none, and libpng. The first two
 * nearly always win; libpng takes part so that the result is never larger than its own. */
#include "core/image/codec/library.h"
#include "core/image/png/stream.h"
#include "proto/base/parallel.h"

#include <libdeflate.h>
#include <png.h>

enum { WITH_PAETH, UNFILTERED, BY_LIBPNG, ENTRY_COUNT };

/* The thorough level takes twice as long, and saves 6%. */
enum { THOROUGH_LEVEL = 8, BRISK_LEVEL = 6, MOST_THOROUGH_BYTES = 8 << 20 };

struct contest {
    struct vx_ctx *ctx;
    struct vx_pixels picture;
    struct vx_bytes entries[ENTRY_COUNT]; /* without data where it failed */
};

static bool compress_with_libdeflate(struct vx_ctx *ctx, struct vx_pixels picture, bool paeth,
                                     struct vx_bytes *out)
{
    size_t size = vx_png_row_size(picture) * picture.height;
    size_t capacity = libdeflate_zlib_compress_bound(NULL, size);
    uint8_t *rows = vx_alloc(ctx, size, 1), *stream = vx_alloc(ctx, capacity, 1);
    if (!rows || !stream)
        return false;
    struct libdeflate_compressor *compressor =
        libdeflate_alloc_compressor(size <= MOST_THOROUGH_BYTES ? THOROUGH_LEVEL : BRISK_LEVEL);
    if (!compressor)
        return vx_library_out_of_memory(ctx, "libdeflate");
    vx_png_filter_rows(picture, 0, picture.height, paeth, rows);
    out->size = libdeflate_zlib_compress(compressor, rows, size, stream, capacity);
    libdeflate_free_compressor(compressor);
    vx_free(ctx, rows);
    out->data = vx_resize(ctx, stream, out->size, 1);
    return out->data;
}

/* Moves the contents of a PNG's data chunks to its start, and returns their size. */
static size_t strip_chunks(uint8_t *file, size_t file_size)
{
    size_t kept = 0;
    for (size_t at = 8, size; at < file_size; at += 12 + size) {
        size = __builtin_bswap32(vx_load_u32(file + at));
        if (memcmp(file + at + 4, "IDAT", 4) == 0) {
            memmove(file + kept, file + at + 8, size);
            kept += size;
        }
    }
    return kept;
}

static bool compress_with_libpng(struct vx_ctx *ctx, struct vx_pixels picture, struct vx_bytes *out)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = picture.width,
                       .height = picture.height,
                       .format = PNG_FORMAT_RGBA};
    size_t size = vx_png_row_size(picture) * picture.height;
    size += size / 4 + 1024; /* well past the worst case of zlib and of the chunks around it */
    uint8_t *file = vx_alloc(ctx, size, 1);
    if (!file)
        return false;
    /* libpng wants the row that is first in memory. */
    const uint8_t *start = vx_pixels_at(picture, 0, picture.stride < 0 ? picture.height - 1 : 0);
    if (!png_image_write_to_memory(&image, file, &size, false, start, (int32_t)picture.stride,
                                   NULL))
        return vx_library_out_of_memory(ctx, "libpng");
    out->size = strip_chunks(file, size);
    out->data = vx_resize(ctx, file, out->size, 1);
    return out->data;
}

static void compete(void *argument, size_t index)
{
    struct contest *contest = argument;
    struct vx_bytes *entry = &contest->entries[index];
    if (index == BY_LIBPNG)
        compress_with_libpng(contest->ctx, contest->picture, entry);
    else
        compress_with_libdeflate(contest->ctx, contest->picture, index == WITH_PAETH, entry);
}

bool vx_png_stream_small(struct vx_ctx *ctx, struct vx_pixels picture, struct vx_bytes *out)
{
    struct contest contest = {.ctx = ctx, .picture = picture};
    vx_parallel_for(ENTRY_COUNT, compete, &contest);
    struct vx_bytes best = contest.entries[0];
    for (size_t index = 1; index < ENTRY_COUNT; index++) {
        struct vx_bytes entry = contest.entries[index];
        if (!best.data || !entry.data)
            return false;
        bool smaller = entry.size < best.size;
        vx_free(ctx, smaller ? best.data : entry.data);
        best = smaller ? entry : best;
    }
    *out = best;
    return true;
}
