#include "core/image/decode.h"
#include "core/image/resolve.h"
#include "proto/base/cpu.h"
#include "tests/unit/image/samples.h"

Test(image_resize, halving_averages_and_repeats_an_odd_edge)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels picture = vx_test_picture(ctx, 3, 3);
    for (uint32_t index = 0; index < 9; index++)
        set_pixel(picture, index % 3, index / 3, index * 10 << 24 | 0xff);
    struct vx_pixels half = halve(ctx, picture, 1);
    const uint32_t reds[] = {20, 35, 65, 80};
    for (uint32_t index = 0; index < 4; index++)
        cr_assert_eq(vx_test_pixel(half, index % 2, index / 2), reds[index] << 24 | 0xff);
    cr_assert_eq(vx_test_pixel(halve(ctx, picture, 2), 0, 0), 50u << 24 | 0xff);
}

Test(image_resize, invisible_colours_do_not_bleed_but_are_not_lost)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels picture = vx_test_picture(ctx, 32, 2);
    vx_pixels_fill(picture, (uint8_t[]){0, 200, 0, 0});
    set_pixel(picture, 1, 1, 0xff0000ff);
    struct vx_pixels half = halve(ctx, picture, 1);
    cr_assert_eq(vx_test_pixel(half, 0, 0), 0xff000040);
    cr_assert_eq(vx_test_pixel(half, 1, 0), 0x00c80000);
}

Test(image_resize, vector_halving_equals_portable_and_repeated_halving)
{
    struct vx_ctx *ctx = vx_test_ctx();
    for (uint32_t round = 0; round < 60; round++) {
        struct vx_pixels picture = sample_picture(ctx, round % 2 ? SAMPLE_NOISE : SAMPLE_TEXTURED,
                                                  1 + round * 3, 1 + round % 23);
        vx_cpu_force_portable(false);
        struct vx_pixels at_once = halve(ctx, picture, 3);
        vx_cpu_force_portable(true);
        for (int step = 0; step < 3; step++)
            picture = halve(ctx, picture, 1);
        cr_assert_eq(vx_test_count_differing(at_once, picture, 0), 0);
    }
}

Test(image_resize, fitting_centres_and_keeps_the_shape)
{
    struct vx_ctx *ctx = vx_test_ctx();
    for (uint32_t width = 4; width <= 400; width *= 10) {
        struct vx_pixels picture = vx_test_picture(ctx, width, width / 2);
        struct vx_pixels canvas = vx_test_picture(ctx, 40, 40);
        vx_pixels_fill(picture, (uint8_t[]){10, 20, 30, 255});
        vx_assert_ok(ctx, vx_pixels_fit(ctx, picture, canvas));
        struct vx_rect rect = vx_test_covered_rect(canvas);
        cr_assert(rect.x == 0 && rect.y == 10 && rect.width == 40 && rect.height == 20);
        cr_assert_eq(vx_test_pixel(canvas, 39, 29), 0x0a141eff);
    }
}

Test(image_resize, fitting_at_the_same_size_changes_nothing)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels picture = sample_picture(ctx, SAMPLE_TEXTURED, 50, 31);
    struct vx_pixels canvas = vx_test_picture(ctx, 50, 31);
    vx_assert_ok(ctx, vx_pixels_fit(ctx, picture, canvas));
    cr_assert_eq(vx_test_count_differing(picture, canvas, 0), 0);
}

Test(image_resize, fitting_blends_without_dark_fringes)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels picture = vx_test_picture(ctx, 2, 1), canvas = vx_test_picture(ctx, 1, 1);
    set_pixel(picture, 0, 0, 0xfe0000ff);
    vx_assert_ok(ctx, vx_pixels_fit(ctx, picture, canvas));
    cr_assert_eq(vx_test_pixel(canvas, 0, 0), 0xfe000080);
    set_pixel(canvas, 0, 0, 0x0000feff);
    vx_assert_ok(ctx, vx_pixels_fit(ctx, picture, canvas));
    cr_assert_eq(vx_test_pixel(canvas, 0, 0), 0x7f007fff);
}
