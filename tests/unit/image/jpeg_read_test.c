#include "core/image/decode.h"
#include "core/image/jpeg/coarse.h"
#include "proto/base/cpu.h"
#include "tests/unit/image/samples.h"

#include <math.h>
#include <stdlib.h>

struct recipe {
    int quality, across, down; /* the luma's sampling factors */
    bool grey, progressive, optimised, arithmetic;
    unsigned restart_interval;
    int scan_count;
    const jpeg_scan_info *scans;
};

static struct vx_bytes write_jpeg(struct vx_ctx *ctx, struct vx_pixels picture,
                                  struct recipe recipe)
{
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct codec = {.err = jpeg_std_error(&errors)};
    uint8_t *bytes = NULL;
    unsigned long size = 0;
    jpeg_create_compress(&codec);
    jpeg_mem_dest(&codec, &bytes, &size);
    codec.image_width = picture.width;
    codec.image_height = picture.height;
    codec.input_components = 4;
    codec.in_color_space = JCS_EXT_RGBX;
    jpeg_set_defaults(&codec);
    jpeg_set_colorspace(&codec, recipe.grey ? JCS_GRAYSCALE : JCS_YCbCr);
    jpeg_set_quality(&codec, recipe.quality, TRUE);
    codec.comp_info[0].h_samp_factor = VX_MAX(recipe.across, 1);
    codec.comp_info[0].v_samp_factor = VX_MAX(recipe.down, 1);
    codec.optimize_coding = recipe.optimised;
    codec.arith_code = recipe.arithmetic;
    codec.restart_interval = recipe.restart_interval;
    codec.scan_info = recipe.scans;
    codec.num_scans = recipe.scan_count;
    if (recipe.progressive)
        jpeg_simple_progression(&codec);
    jpeg_start_compress(&codec, TRUE);
    for (uint32_t y = 0; y < picture.height; y++)
        jpeg_write_scanlines(&codec, (uint8_t *[]){vx_pixels_at(picture, 0, y)}, 1);
    jpeg_finish_compress(&codec);
    jpeg_destroy_compress(&codec);
    struct vx_bytes file = vx_test_copy(ctx, bytes, size);
    free(bytes);
    return file;
}

/* By the shortcut or by libjpeg alone. Without pixels if the shortcut declines. */
static struct vx_pixels read_jpeg(struct vx_ctx *ctx, struct vx_bytes file, unsigned halvings,
                                  bool shortcut)
{
    struct jpeg_error_mgr errors;
    struct jpeg_decompress_struct codec = {.err = jpeg_std_error(&errors)};
    jpeg_create_decompress(&codec);
    jpeg_mem_src(&codec, file.data, file.size);
    jpeg_read_header(&codec, TRUE);
    struct vx_shrinker shrinker;
    bool taken = true;
    vx_assert_ok(ctx, vx_shrinker_start(ctx, &shrinker, vx_halved(codec.image_width, halvings),
                                        vx_halved(codec.image_height, halvings), 0));
    if (shortcut) {
        vx_assert_ok(ctx, vx_coarse_decode(ctx, &codec, file, halvings, &shrinker, &taken));
    } else {
        codec.scale_denom = 1u << halvings;
        codec.out_color_space = JCS_EXT_RGBA;
        jpeg_start_decompress(&codec);
        for (uint32_t y = 0; y < codec.output_height; y++)
            jpeg_read_scanlines(&codec, (uint8_t *[]){vx_pixels_at(shrinker.levels[0], 0, y)}, 1);
    }
    jpeg_destroy_decompress(&codec);
    return taken ? shrinker.levels[0] : (struct vx_pixels){0};
}

/* Slow waves, which the shortcut keeps, under a grain of the highest frequencies, which it has to
 * skip without losing its place. */
static struct vx_pixels waves(struct vx_ctx *ctx, uint32_t width, uint32_t height)
{
    struct vx_pixels picture = vx_test_picture(ctx, width, height);
    uint64_t seed = width;
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < width; x++) {
            int grain = x < width / 2 ? 0 : (int)vx_test_below(&seed, 6) + ((x ^ y) & 1 ? 20 : -20);
            for (int channel = 0; channel < 3; channel++)
                vx_pixels_at(picture, x, y)[channel] =
                    (uint8_t)(128 + grain +
                              80 * sin(x * (0.04 + 0.02 * channel) + y * (0.09 - 0.03 * channel) +
                                       channel));
        }
    }
    return picture;
}

Test(image_jpeg_read, the_shortcut_agrees_with_libjpeg_on_both_paths)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint64_t seed = 8;
    for (unsigned round = 0; round < 128; round++) {
        struct recipe recipe = {.quality = 92 + (int)vx_test_below(&seed, 9),
                                .across = round & 1 ? 2 : 1,
                                .down = round & 2 ? 2 : 1,
                                .progressive = round & 4,
                                .restart_interval = round & 8 ? 1 + vx_test_below(&seed, 5) : 0,
                                .grey = (round & 48) == 48,
                                .optimised = round & 64};
        struct vx_pixels picture = waves(ctx, 8 * (5 + vx_test_below(&seed, 12)) - round % 3 / 2,
                                         8 * (5 + vx_test_below(&seed, 6)) - round % 5 / 4);
        struct vx_bytes file = write_jpeg(ctx, picture, recipe);
        bool subsampled = round & 3 && !recipe.grey;
        for (unsigned halvings = subsampled ? 2 : 1; halvings <= 3; halvings++) {
            vx_cpu_force_portable(false);
            struct vx_pixels quick = read_jpeg(ctx, file, halvings, true);
            cr_assert_not_null(quick.rgba, "round %u was declined", round);
            double error = color_error(quick, halve(ctx, read_jpeg(ctx, file, 0, false), halvings));
            cr_expect_lt(error, 3, "round %u halved %u times: %f", round, halvings, error);
            vx_cpu_force_portable(true);
            cr_assert_eq(vx_test_count_differing(quick, read_jpeg(ctx, file, halvings, true), 0),
                         0);
        }
    }
}

Test(image_jpeg_read, the_shortcut_keeps_its_place_in_noise)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels picture = sample_picture(ctx, SAMPLE_NOISE, 128, 96);
    for (int quality = 10; quality <= 100; quality += 10) {
        struct vx_bytes file = write_jpeg(ctx, picture, (struct recipe){.quality = quality});
        struct vx_pixels quick = read_jpeg(ctx, file, 3, true);
        cr_assert_eq(vx_test_count_differing(quick, read_jpeg(ctx, file, 3, false), 2), 0);
    }
}

Test(image_jpeg_read, libjpeg_reads_what_the_shortcut_declines)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const struct recipe recipes[] = {{.quality = 90, .arithmetic = true},
                                     {.quality = 20, .progressive = true},
                                     {.quality = 90, .across = 3},
                                     {.quality = 90, .across = 4}};
    for (size_t index = 0; index < VX_COUNT(recipes); index++) {
        struct vx_bytes file = write_jpeg(ctx, waves(ctx, 96, 64), recipes[index]);
        cr_assert_null(read_jpeg(ctx, file, 2, true).rgba);
        struct vx_decoded decoded;
        vx_assert_ok(ctx, vx_decode(ctx, file, 24, &decoded));
        cr_assert_eq(vx_test_count_differing(decoded.pixels, read_jpeg(ctx, file, 2, false), 0), 0);
    }
}

Test(image_jpeg_read, a_cut_off_file_gives_what_it_has)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes file = write_jpeg(ctx, waves(ctx, 128, 128), (struct recipe){.quality = 90});
    for (unsigned halvings = 0; halvings <= 2; halvings += 2) {
        struct vx_decoded cut;
        vx_assert_ok(ctx, vx_decode(ctx, vx_test_copy(ctx, file.data, file.size / 2),
                                    128 >> halvings, &cut));
        cr_assert_null(cut.problem);
        struct vx_rect top = {0, 0, cut.pixels.width, cut.pixels.height / 4};
        struct vx_pixels whole = read_jpeg(ctx, file, halvings, false);
        cr_assert_eq(
            vx_test_count_differing(vx_pixels_crop(cut.pixels, top), vx_pixels_crop(whole, top), 0),
            0);
    }
}

Test(image_jpeg_read, scans_are_limited)
{
    struct vx_ctx *ctx = vx_test_ctx();
    jpeg_scan_info scans[VX_JPEG_MAX_SCANS + 1];
    for (int index = 0; index < VX_JPEG_MAX_SCANS; index++)
        scans[index] =
            (jpeg_scan_info){.comps_in_scan = 1, .Ss = index, .Se = index, .Al = index == 0};
    scans[VX_JPEG_MAX_SCANS] = (jpeg_scan_info){.comps_in_scan = 1, .Ah = 1};
    for (int round = 0; round < 4; round++) {
        struct recipe recipe = {.quality = 90,
                                .grey = true,
                                .scans = scans,
                                .scan_count = VX_JPEG_MAX_SCANS + round % 2};
        struct vx_decoded decoded;
        vx_assert_ok(ctx, vx_decode(ctx, write_jpeg(ctx, waves(ctx, 32, 32), recipe), round / 2 * 8,
                                    &decoded));
        cr_assert_eq(decoded.problem && strstr(decoded.problem, "scans"), round % 2);
    }
}
