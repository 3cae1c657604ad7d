/* Lossy colour with lossless alpha. An animation is whole frames, encoded side by side and then
 * joined: libwebp's own animation encoder is serial and merges frames that are alike. */
#include "core/image/codec/encoder.h"
#include "core/image/codec/library.h"
#include "proto/base/parallel.h"

#include <webp/encode.h>
#include <webp/mux.h>

enum { FAST_METHOD = 1, SMALL_METHOD = 5, LONGEST_FRAME_MS = (1 << 24) - 1 };

struct frame {
    struct vx_ctx *ctx;
    struct vx_pixels pixels;
    const WebPConfig *config;
    VX_LIST(uint8_t) file;
    bool encoded;
};

static int append(const uint8_t *bytes, size_t size, const WebPPicture *picture)
{
    struct frame *frame = picture->custom_ptr;
    if (!size)
        return true;
    if (!vx_list_reserve(frame->ctx, &frame->file, size))
        return false;
    memcpy(frame->file.items + frame->file.count, bytes, size);
    frame->file.count += size;
    return true;
}

static void encode_frame(void *frames, size_t index)
{
    struct frame *frame = (struct frame *)frames + index;
    WebPPicture picture;
    if (!WebPPictureInit(&picture)) {
        vx_fail(frame->ctx, VX_E_INTERNAL, "libwebp is not the version that vertexd was built for");
        return;
    }
    picture.width = (int)frame->pixels.width;
    picture.height = (int)frame->pixels.height;
    picture.writer = append;
    picture.custom_ptr = frame;
    frame->encoded =
        WebPPictureImportRGBA(&picture, frame->pixels.rgba, (int)frame->pixels.stride) &&
        WebPEncode(frame->config, &picture);
    if (picture.error_code == VP8_ENC_ERROR_PARTITION0_OVERFLOW ||
        picture.error_code == VP8_ENC_ERROR_PARTITION_OVERFLOW)
        vx_fail(frame->ctx, VX_E_BAD_VALUE,
                "the picture has more detail than WebP can hold; use a smaller width, height or "
                "quality, or format=png");
    else if (!frame->encoded)
        vx_library_out_of_memory(frame->ctx, "libwebp");
    WebPPictureFree(&picture);
}

static bool join_frames(struct vx_ctx *ctx, const struct frame *frames, size_t count,
                        const struct vx_options *options, struct vx_bytes *out)
{
    WebPMux *mux = WebPMuxNew();
    const WebPMuxAnimParams endless_on_transparent = {0};
    bool joined = mux && WebPMuxSetAnimationParams(mux, &endless_on_transparent) == WEBP_MUX_OK;
    for (size_t index = 0; joined && index < count; index++) {
        WebPMuxFrameInfo info = {
            .bitstream = {frames[index].file.items, frames[index].file.count},
            .duration = (int)VX_MIN(vx_frame_milliseconds(options, index, count), LONGEST_FRAME_MS),
            .id = WEBP_CHUNK_ANMF,
            .dispose_method = WEBP_MUX_DISPOSE_NONE,
            .blend_method = WEBP_MUX_NO_BLEND,
        };
        joined = WebPMuxPushFrame(mux, &info, false) == WEBP_MUX_OK;
    }
    WebPData file = {0};
    joined = joined && WebPMuxAssemble(mux, &file) == WEBP_MUX_OK;
    WebPMuxDelete(mux);
    if (!joined)
        return vx_library_out_of_memory(ctx, "libwebp");
    uint8_t *copy = vx_alloc(ctx, file.size, 1);
    if (copy)
        *out = (struct vx_bytes){memcpy(copy, file.bytes, file.size), file.size};
    WebPDataClear(&file);
    return copy;
}

bool vx_encode_webp(struct vx_ctx *ctx, const struct vx_pixels *frames, size_t count,
                    const struct vx_options *options, struct vx_bytes *out)
{
    WebPConfig config;
    if (!WebPConfigPreset(&config, WEBP_PRESET_DEFAULT, (float)options->quality))
        return vx_fail(ctx, VX_E_INTERNAL, "libwebp refuses quality %u", options->quality);
    config.method = options->compression == VX_COMPRESSION_SMALL ? SMALL_METHOD : FAST_METHOD;
    config.thread_level = 0;

    struct frame *work = vx_alloc(ctx, count, sizeof *work);
    if (!work)
        return false;
    for (size_t index = 0; index < count; index++)
        work[index] = (struct frame){.ctx = ctx, .pixels = frames[index], .config = &config};
    vx_parallel_for(count, encode_frame, work);
    for (size_t index = 0; index < count; index++)
        if (!work[index].encoded)
            return false;
    if (count > 1)
        return join_frames(ctx, work, count, options, out);
    *out = (struct vx_bytes){work->file.items, work->file.count};
    return true;
}
