#include "core/image/encode.h"

#include "core/image/codec/encoder.h"

static const struct {
    const char *name, *media_type;
    uint32_t longest_side;
    vx_encoder *encode;
} formats[] = {
    [VX_PNG] = {"PNG", "image/png", INT32_MAX, vx_encode_png},
    [VX_JPEG] = {"JPEG", "image/jpeg", 65500, vx_encode_jpeg},
    [VX_WEBP] = {"WebP", "image/webp", 16383, vx_encode_webp},
};

bool vx_encode(struct vx_ctx *ctx, const struct vx_pixels *frames, size_t count,
               const struct vx_options *options, struct vx_bytes *out)
{
    uint32_t longest_side = formats[options->format].longest_side;
    if (VX_MAX(frames->width, frames->height) > longest_side)
        return vx_fail(ctx, VX_E_BAD_VALUE,
                       "the picture is %ux%u, but %s holds at most %u pixels a side; use a smaller "
                       "width or height, other columns, or format=png",
                       frames->width, frames->height, formats[options->format].name, longest_side);
    return formats[options->format].encode(ctx, frames, count, options, out);
}

const char *vx_picture_media_type(enum vx_picture_format format)
{
    return formats[format].media_type;
}
