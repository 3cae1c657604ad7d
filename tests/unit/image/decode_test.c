#include "core/image/decode.h"
#include "tests/unit/image/samples.h"

#include <stdio.h>

/* Each is 24x16 in quarters: red and green above blue and yellow. In those named alpha, the yellow
 * is half transparent. Pillow wrote them. */
static const struct {
    const char *name;
    unsigned tolerance;
} fixtures[] = {
    {"rgb.png", 0},          {"alpha.png", 0},   {"palette.png", 0}, {"baseline.jpg", 12},
    {"progressive.jpg", 12}, {"cmyk.jpg", 12},   {"lossy.webp", 12}, {"alpha.webp", 1},
    {"rgb.bmp", 0},          {"palette.bmp", 0}, {"rgb.tga", 0},     {"alpha.tga", 0},
    {"palette.gif", 0},
};

static struct vx_bytes fixture(struct vx_ctx *ctx, const char *name)
{
    char path[80];
    snprintf(path, sizeof path, "tests/fixtures/image/%s", name);
    return vx_test_file(ctx, path);
}

static struct vx_decoded decode(struct vx_ctx *ctx, struct vx_bytes file, uint32_t wanted_side)
{
    struct vx_decoded decoded;
    vx_assert_ok(ctx, vx_decode(ctx, file, wanted_side, &decoded));
    return decoded;
}

Test(image_decode, every_format_at_full_and_half_size)
{
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t index = 0; index < 2 * VX_COUNT(fixtures); index++) {
        const char *name = fixtures[index / 2].name;
        uint32_t halvings = index % 2;
        struct vx_decoded decoded = decode(ctx, fixture(ctx, name), halvings ? 12 : 0);
        cr_assert_null(decoded.problem, "%s: %s", name, decoded.problem);
        cr_assert_eq(decoded.spent, 24 * 16);
        cr_assert(decoded.pixels.width == 24u >> halvings &&
                  decoded.pixels.height == 16u >> halvings);
        uint32_t expected[] = {0xff0000ff, 0x00ff00ff, 0x0000ffff,
                               strstr(name, "alpha") ? 0xffff0080 : 0xffff00ff};
        for (uint32_t quarter = 0; quarter < 4; quarter++) {
            uint32_t pixel = vx_test_pixel(decoded.pixels, (4 + quarter % 2 * 14) >> halvings,
                                           (2 + quarter / 2 * 10) >> halvings);
            cr_expect_leq(vx_test_color_distance(pixel, expected[quarter]),
                          fixtures[index / 2].tolerance, "%s: %08x", name, pixel);
        }
    }
}

Test(image_decode, halves_while_the_longer_side_stays_as_wanted)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const uint32_t cases[][3] = {{100, 24, 16}, {13, 24, 16}, {7, 12, 8}, {6, 6, 4},
                                 {3, 3, 2},     {2, 2, 1},    {1, 1, 1}};
    for (size_t file = 0; file < VX_COUNT(fixtures); file++) {
        for (size_t index = 0; index < VX_COUNT(cases); index++) {
            struct vx_pixels pixels =
                decode(ctx, fixture(ctx, fixtures[file].name), cases[index][0]).pixels;
            cr_assert(pixels.width == cases[index][1] && pixels.height == cases[index][2]);
        }
    }
}

Test(image_decode, limits_hold_before_memory_is_spent)
{
    for (size_t index = 0; index < VX_COUNT(fixtures); index++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_bytes file = fixture(ctx, fixtures[index].name);
        vx_test_limits(ctx)->value[VX_LIMIT_TEXTURE_SIDE] = 24;
        vx_test_limits(ctx)->value[VX_LIMIT_TEXTURE_PIXELS] = 2 * 24 * 16;
        decode(ctx, file, 0);
        decode(ctx, file, 4);
        uint64_t used = vx_arena_used(ctx->arena);
        cr_assert_not(vx_decode(ctx, file, 0, &(struct vx_decoded){0}));
        vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-texture-pixels");
        cr_assert_eq(vx_arena_used(ctx->arena), used);

        ctx = vx_test_ctx();
        vx_test_limits(ctx)->value[VX_LIMIT_TEXTURE_SIDE] = 23;
        cr_assert_not(vx_decode(ctx, file, 4, &(struct vx_decoded){0}));
        vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-texture-side");
    }
}

Test(image_decode, other_formats_are_named)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const char *cases[][2] = {{"\xabKTX 20\xbb\r\n\x1a\n", "KTX2"},
                              {"DDS |", "DDS"},
                              {"8BPS", "PSD"},
                              {"....ftypavif", "AVIF"},
                              {"<html>Not found, sorry</html>", "not a PNG"},
                              {"", "empty"}};
    for (size_t index = 0; index < VX_COUNT(cases); index++) {
        struct vx_decoded decoded = decode(ctx, vx_bytes_of(cases[index][0]), 0);
        cr_assert(!decoded.pixels.rgba && strstr(decoded.problem, cases[index][1]));
    }
}

Test(image_decode, a_cut_off_tga_or_bmp_is_a_problem)
{
    struct vx_ctx *ctx = vx_test_ctx();
    for (int index = 0; index < 2; index++) {
        struct vx_bytes file = fixture(ctx, index ? "rgb.tga" : "rgb.bmp");
        file.size /= 2;
        cr_assert(strstr(decode(ctx, file, 0).problem, "cut off"));
    }
}

Test(image_decode, a_bmp_index_past_its_palette_is_black)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint8_t file[62] = {'B',      'M',      [10] = 58, [14] = 40, [18] = 2, [22] = 1, [26] = 1,
                        [28] = 8, [54] = 3, 2,         1,         0,        0,        200};
    struct vx_pixels pixels = decode(ctx, (struct vx_bytes){file, sizeof file}, 0).pixels;
    cr_assert_eq(vx_test_pixel(pixels, 0, 0), 0x010203ff);
    cr_assert_eq(vx_test_pixel(pixels, 1, 0), 0x000000ff);
}

Test(image_decode, a_bmp_may_have_masks_a_gap_and_its_top_row_first)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint8_t file[84] = {'B',         'M',         [10] = 76,   [14] = 56,   [18] = 1,  [22] = 0xfe,
                        0xff,        0xff,        0xff,        1,           [28] = 32, [30] = 3,
                        [57] = 0xff, [60] = 0xff, [63] = 0xff, [66] = 0xff, [76] = 4,  3,
                        2,           1,           8,           7,           6,         5};
    struct vx_pixels pixels = decode(ctx, (struct vx_bytes){file, sizeof file}, 0).pixels;
    cr_assert_eq(vx_test_pixel(pixels, 0, 0), 0x01020304);
    cr_assert_eq(vx_test_pixel(pixels, 0, 1), 0x05060708);
}
