#include "core/image/encode/png_stream.h"
#include "core/image/library.h"

#include <libdeflate.h>

bool vx_png_stream_fast(struct vx_ctx *ctx, struct vx_pixels picture, struct vx_bytes *out)
{
    size_t row_size = (size_t)picture.width * 4, size = (row_size + 1) * picture.height;
    size_t bound = libdeflate_zlib_compress_bound(NULL, size);
    uint8_t *filtered = vx_alloc(ctx, size, 1), *stream = vx_alloc(ctx, bound, 1);
    if (!filtered || !stream)
        return false;
    uint8_t *at = filtered;
    for (uint32_t y = 0; y < picture.height; y++) {
        const uint8_t *row = vx_pixels_at(picture, 0, y);
        *at++ = 2;
        for (ptrdiff_t x = 0; x < (ptrdiff_t)row_size; x++)
            *at++ = row[x] - (y ? row[x - picture.stride] : 0);
    }
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(3);
    if (!compressor)
        return vx_library_out_of_memory(ctx, "libdeflate");
    *out = (struct vx_bytes){stream,
                             libdeflate_zlib_compress(compressor, filtered, size, stream, bound)};
    libdeflate_free_compressor(compressor);
    vx_free(ctx, filtered);
    return true;
}
