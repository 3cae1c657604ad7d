#include "core/image/decode.h"

#include "core/image/codec/decoder.h"

#define MAGIC(offset, text) offset, sizeof(text) - 1, text

static const struct format {
    size_t offset, length;
    const char *magic;
    vx_decoder *decode;
    const char *problem; /* in place of a decoder */
} formats[] = {
    {MAGIC(0, "\x89PNG"), .decode = vx_decode_png},
    {MAGIC(0, "\xff\xd8\xff"), .decode = vx_decode_jpeg},
    {MAGIC(8, "WEBP"), .decode = vx_decode_webp},
    {MAGIC(0, "BM"), .decode = vx_decode_bmp},
    {MAGIC(0, "GIF8"), .decode = vx_decode_gif},
    {MAGIC(0, "\xabKTX 20"), .problem = "KTX2 is not supported"},
    {MAGIC(0, "\xabKTX 11"), .problem = "KTX is not supported"},
    {MAGIC(0, "sB"), .problem = "Basis Universal is not supported"},
    {MAGIC(0, "DDS "), .problem = "DDS is not supported"},
    {MAGIC(0, "II*\0"), .problem = "TIFF is not supported"},
    {MAGIC(0, "MM\0*"), .problem = "TIFF is not supported"},
    {MAGIC(0, "8BPS"), .problem = "Photoshop's PSD is not supported"},
    {MAGIC(0, "v/1\x01"), .problem = "OpenEXR is not supported"},
    {MAGIC(0, "#?R"), .problem = "Radiance HDR is not supported"},
    {MAGIC(4, "ftypavi"), .problem = "AVIF is not supported"},
    {MAGIC(4, "ftyp"), .problem = "HEIF is not supported"},
    {MAGIC(0, "\xff\x0a"), .problem = "JPEG XL is not supported"},
    {MAGIC(4, "JXL "), .problem = "JPEG XL is not supported"},
    {MAGIC(4, "jP  "), .problem = "JPEG 2000 is not supported"},
    {MAGIC(0, "version https://git-lfs"), .problem = "it is a Git LFS pointer, not the picture"},
};

static bool decode_by_content(struct vx_decoding *decoding)
{
    struct vx_bytes file = decoding->file;
    for (const struct format *format = formats; format < formats + VX_COUNT(formats); format++)
        if (file.size >= format->offset + format->length &&
            memcmp(file.data + format->offset, format->magic, format->length) == 0)
            return format->decode ? format->decode(decoding)
                                  : vx_decoding_problem(decoding, format->problem);
    if (vx_is_tga(file))
        return vx_decode_tga(decoding);
    return vx_decoding_problem(decoding, file.size ? "it is not a PNG, JPEG, WebP, BMP, TGA or GIF"
                                                   : "the file is empty");
}

bool vx_decoding_admit(struct vx_decoding *decoding, uint32_t width, uint32_t height)
{
    if (!width || !height)
        return vx_decoding_problem(decoding, "the picture has no pixels");
    struct vx_ctx *ctx = decoding->ctx;
    uint32_t side = VX_MAX(width, height), wanted = decoding->wanted_side;
    if (!vx_within(ctx, VX_LIMIT_TEXTURE_SIDE, side, "pixels along a texture's side") ||
        !vx_spend(ctx, VX_LIMIT_TEXTURE_PIXELS, (uint64_t)width * height, "pixels of textures"))
        return false;
    decoding->spent += (uint64_t)width * height;
    while (wanted && decoding->halvings < VX_MAX_HALVINGS &&
           vx_halved(side, decoding->halvings) > 1 &&
           vx_halved(side, decoding->halvings + 1) >= wanted)
        decoding->halvings++;
    return true;
}

bool vx_decode(struct vx_ctx *ctx, struct vx_bytes file, uint32_t wanted_side,
               struct vx_decoded *out)
{
    struct vx_decoding decoding = {.ctx = ctx, .file = file, .wanted_side = wanted_side};
    bool decoded = decode_by_content(&decoding);
    struct vx_pixels pixels = vx_shrinker_finish(ctx, &decoding.shrinker);
    if (decoded) {
        *out = (struct vx_decoded){.pixels = pixels, .spent = decoding.spent};
        return true;
    }
    vx_free(ctx, pixels.rgba);
    *out = (struct vx_decoded){.spent = decoding.spent, .problem = decoding.problem};
    return decoding.problem != NULL;
}
