#include "proto/wire/wire.h"

#include <inttypes.h>
#include <libdeflate.h>

enum {
    LAYERS = 2,        /* a gzipped file may be sent with Content-Encoding: gzip */
    BEST_RATIO = 1032, /* of deflate */
    LEAST_ROOM = 4096,
};

static bool is_gzip(struct vx_bytes bytes)
{
    return vx_bytes_start_with(bytes, "\x1f\x8b\x08") && bytes.size > 3 && bytes.data[3] < 0x20;
}

static bool fail_on_size(struct vx_ctx *ctx)
{
    return vx_fail(ctx, VX_E_LIMIT_EXCEEDED,
                   "after gzip, the body is past the limit --%s %" PRIu64
                   "; send less, or raise the limit",
                   vx_limit_flag(VX_LIMIT_BODY_MB), ctx->limits->value[VX_LIMIT_BODY_MB]);
}

/* Joins all members, and ignores what follows them, as gzip does. */
static bool unpack(struct vx_ctx *ctx, struct libdeflate_decompressor *decompressor,
                   struct vx_bytes *bytes)
{
    struct vx_bytes rest = *bytes;
    uint64_t most = vx_limit_amount(ctx->limits, VX_LIMIT_BODY_MB) - ctx->spent[VX_LIMIT_BODY_MB];
    /* The last member states its size, which is the whole size unless there are several. */
    uint64_t stated = vx_load_u32(rest.data + rest.size - 4);
    uint64_t capacity = VX_MIN(VX_MIN(stated, vx_mul(rest.size, BEST_RATIO)), most);
    uint8_t *out = vx_alloc(ctx, capacity, 1);
    size_t size = 0;
    while (out && is_gzip(rest)) {
        size_t read, written;
        enum libdeflate_result result = libdeflate_gzip_decompress_ex(
            decompressor, rest.data, rest.size, out + size, capacity - size, &read, &written);
        if (result == LIBDEFLATE_SUCCESS) {
            rest = (struct vx_bytes){rest.data + read, rest.size - read};
            size += written;
        } else if (result != LIBDEFLATE_INSUFFICIENT_SPACE) {
            return vx_fail(ctx, VX_E_BAD_SYNTAX,
                           "the gzip data is damaged or cut off; compress it again, and send it "
                           "with --data-binary");
        } else if (capacity == most) {
            return fail_on_size(ctx);
        } else {
            capacity = VX_MIN(capacity * 4 + LEAST_ROOM, most);
            out = vx_resize(ctx, out, capacity, 1);
        }
    }
    out = out ? vx_resize(ctx, out, size, 1) : NULL;
    *bytes = (struct vx_bytes){out, size};
    return out && vx_spend(ctx, VX_LIMIT_BODY_MB, size, "bytes after gzip");
}

bool vx_gunzip(struct vx_ctx *ctx, struct vx_bytes *bytes)
{
    for (int layer = 0; layer < LAYERS && is_gzip(*bytes); layer++) {
        struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
        if (!decompressor)
            return vx_fail(ctx, VX_E_INTERNAL, "there is no memory to unpack gzip; try again");
        bool unpacked = unpack(ctx, decompressor, bytes);
        libdeflate_free_decompressor(decompressor);
        if (!unpacked)
            return false;
    }
    return true;
}
