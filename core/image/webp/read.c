/* Still WebP, which libwebp scales as it decodes. */
#include "core/image/codec/decoder.h"
#include "core/image/codec/library.h"

#include <webp/decode.h>

static const char damaged[] = "the WebP is damaged or cut off";

bool vx_decode_webp(struct vx_decoding *decoding)
{
    struct vx_bytes file = decoding->file;
    WebPDecoderConfig config;
    if (!WebPInitDecoderConfig(&config) ||
        WebPGetFeatures(file.data, file.size, &config.input) != VP8_STATUS_OK)
        return vx_decoding_problem(decoding, damaged);
    if (config.input.has_animation)
        return vx_decoding_problem(decoding, "animated WebP is not supported");
    uint32_t width = (uint32_t)config.input.width, height = (uint32_t)config.input.height;
    if (!vx_decoding_admit(decoding, width, height))
        return false;

    width = vx_halved(width, decoding->halvings);
    height = vx_halved(height, decoding->halvings);
    if (!vx_shrinker_start(decoding->ctx, &decoding->shrinker, width, height, 0))
        return false;
    config.options.use_scaling = decoding->halvings > 0;
    config.options.scaled_width = (int)width;
    config.options.scaled_height = (int)height;
    config.output.colorspace = MODE_RGBA;
    config.output.is_external_memory = true;
    config.output.u.RGBA = (WebPRGBABuffer){.rgba = vx_shrinker_row(&decoding->shrinker),
                                            .stride = (int)width * 4,
                                            .size = (size_t)width * height * 4};
    VP8StatusCode status = WebPDecode(file.data, file.size, &config);
    if (status == VP8_STATUS_OUT_OF_MEMORY)
        return vx_library_out_of_memory(decoding->ctx, "libwebp");
    return status == VP8_STATUS_OK || vx_decoding_problem(decoding, damaged);
}
