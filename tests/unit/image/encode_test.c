#include "core/image/encode.h"
#include "tests/unit/image/samples.h"

#include <stdio.h>

#include <jpeglib.h>
#include <webp/decode.h>
#include <webp/demux.h>

static struct vx_bytes encode(struct vx_ctx *ctx, const struct vx_pixels *frames, size_t count,
                              enum vx_picture_format format, uint32_t quality)
{
    struct vx_options options = {.format = format, .quality = quality, .duration = 1};
    struct vx_bytes file;
    vx_assert_ok(ctx, vx_encode(ctx, frames, count, &options, &file));
    return file;
}

static struct vx_pixels decode_jpeg(struct vx_ctx *ctx, struct vx_bytes file)
{
    struct jpeg_error_mgr errors;
    struct jpeg_decompress_struct codec = {.err = jpeg_std_error(&errors)};
    jpeg_create_decompress(&codec);
    jpeg_mem_src(&codec, file.data, file.size);
    jpeg_read_header(&codec, TRUE);
    codec.out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(&codec);
    struct vx_pixels picture = vx_test_picture(ctx, codec.output_width, codec.output_height);
    for (uint32_t y = 0; y < picture.height; y++)
        jpeg_read_scanlines(&codec, (uint8_t *[]){vx_pixels_at(picture, 0, y)}, 1);
    jpeg_finish_decompress(&codec);
    jpeg_destroy_decompress(&codec);
    cr_assert_eq(errors.num_warnings, 0);
    return picture;
}

static void assert_like(struct vx_pixels decoded, struct vx_pixels original)
{
    size_t wrong_alpha = 0, wrong_color = 0;
    for (uint32_t y = 0; y < original.height; y++) {
        for (uint32_t x = 0; x < original.width; x++) {
            uint32_t got = vx_test_pixel(decoded, x, y), expected = vx_test_pixel(original, x, y);
            wrong_alpha += (got & 0xff) != (expected & 0xff);
            wrong_color += (expected & 0xff) == 0xff && vx_test_color_distance(got, expected) > 24;
        }
    }
    cr_assert(!wrong_alpha && !wrong_color, "%zu alphas, %zu colours", wrong_alpha, wrong_color);
}

Test(image_encode, jpeg_lies_on_white)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels picture = vx_test_picture(ctx, 24, 8);
    for (uint32_t index = 0; index < 16 * 8; index++)
        set_pixel(picture, index / 8, index % 8, index < 64 ? 0x204080ff : 0x0000ff80);
    struct vx_pixels decoded = decode_jpeg(ctx, encode(ctx, &picture, 1, VX_JPEG, 85));
    /* Right at the edges, where halved chroma would blur. */
    cr_assert_leq(vx_test_color_distance(vx_test_pixel(decoded, 7, 4), 0x204080ff), 2);
    cr_assert_leq(vx_test_color_distance(vx_test_pixel(decoded, 8, 4), 0x7f7fffff), 2);
    cr_assert_eq(vx_test_pixel(decoded, 16, 4), 0xffffffff);
}

Test(image_encode, jpeg_quality_buys_accuracy)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels picture = upside_down(sample_picture(ctx, SAMPLE_NOISE, 300, 200));
    struct vx_bytes best = encode(ctx, &picture, 1, VX_JPEG, 100);
    struct vx_bytes rough = encode(ctx, &picture, 1, VX_JPEG, 30);
    cr_assert_gt(best.size, 2 * rough.size);
    cr_assert_lt(color_error(decode_jpeg(ctx, best), picture), 1);
}

Test(image_encode, webp_keeps_alpha)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels picture = upside_down(sample_picture(ctx, SAMPLE_SMOOTH, 91, 70));
    struct vx_bytes file = encode(ctx, &picture, 1, VX_WEBP, 85);
    struct vx_pixels decoded = vx_test_picture(ctx, 91, 70);
    cr_assert(WebPDecodeRGBAInto(file.data, file.size, decoded.rgba, 91 * 70 * 4, 91 * 4));
    assert_like(decoded, picture);
}

Test(image_encode, animated_webp_keeps_frames_that_are_alike)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels frames[3] = {sample_picture(ctx, SAMPLE_SMOOTH, 64, 48),
                                  sample_picture(ctx, SAMPLE_SPECK, 64, 48)};
    frames[2] = frames[1];
    struct vx_bytes file = encode(ctx, frames, 3, VX_WEBP, 85);
    WebPAnimDecoder *decoder = WebPAnimDecoderNew(&(WebPData){file.data, file.size}, NULL);
    WebPAnimInfo info;
    cr_assert(WebPAnimDecoderGetInfo(decoder, &info));
    cr_assert(info.frame_count == 3 && info.loop_count == 0);
    int milliseconds = 0;
    for (size_t index = 0; index < 3; index++) {
        struct vx_pixels decoded = frames[index];
        cr_assert(WebPAnimDecoderGetNext(decoder, &decoded.rgba, &milliseconds));
        assert_like(decoded, frames[index]);
    }
    cr_assert_eq(milliseconds, 1000);
    WebPAnimDecoderDelete(decoder);
}

Test(image_encode, a_side_that_the_format_cannot_hold_is_named)
{
    const struct {
        enum vx_picture_format format;
        uint32_t longest;
        const char *text;
    } cases[] = {{VX_WEBP, 16383, "16383"}, {VX_JPEG, 65500, "65500"}};
    for (size_t index = 0; index < VX_COUNT(cases); index++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_pixels picture = vx_test_picture(ctx, cases[index].longest, 1);
        encode(ctx, &picture, 1, cases[index].format, 85);
        picture = vx_test_picture(ctx, 1, cases[index].longest + 1);
        struct vx_options options = {.format = cases[index].format, .quality = 85};
        cr_assert_not(vx_encode(ctx, &picture, 1, &options, &(struct vx_bytes){0}));
        vx_assert_error(ctx, VX_E_BAD_VALUE, cases[index].text);
    }
}

Test(image_encode, each_allocation_may_fail)
{
    struct vx_pixels frames[2];
    frames[0] = frames[1] = sample_picture(vx_test_ctx(), SAMPLE_SMOOTH, 20, 20);
    for (int kind = 0; kind < 6; kind++) {
        struct vx_options options = {
            .format = kind / 2, .compression = kind % 2, .quality = 85, .duration = 1};
        for (uint64_t nth = 1;; nth++) {
            struct vx_ctx *ctx = vx_test_ctx();
            vx_arena_fail_at(ctx->arena, nth);
            uint64_t before = vx_arena_requests(ctx->arena);
            bool encoded = vx_encode(ctx, frames, options.format == VX_JPEG ? 1 : 2, &options,
                                     &(struct vx_bytes){0});
            cr_assert_eq(encoded, vx_arena_requests(ctx->arena) - before < nth);
            if (encoded)
                break;
            vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "worker-memory-mb");
        }
    }
}
