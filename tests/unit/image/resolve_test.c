#include "core/image/resolve.h"
#include "proto/base/cpu.h"
#include "tests/unit/image/samples.h"

static const uint8_t transparent[4] = {0};

/* Wide enough for the vector loop and its remainder. */
static uint32_t resolve_quad(const uint32_t quad[4])
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels samples = vx_test_picture(ctx, 18, 2), out = vx_test_picture(ctx, 9, 1);
    for (uint32_t index = 0; index < 36; index++)
        set_pixel(samples, index / 2, index % 2, quad[index % 4]);
    vx_resolve(samples, 2, true, transparent, out);
    cr_assert_eq(vx_test_pixel(out, 0, 0), vx_test_pixel(out, 8, 0));
    return vx_test_pixel(out, 0, 0);
}

Test(image_resolve, an_edge_keeps_its_colour)
{
    cr_assert_eq(resolve_quad((uint32_t[]){0xc86503ff, 0, 0, 0}), 0xc8650340);
    cr_assert_eq(resolve_quad((uint32_t[]){0, 0xc86503ff, 0xc86503ff, 0xc86503ff}), 0xc86503bf);
}

Test(image_resolve, averages_opaque_samples)
{
    cr_assert_eq(resolve_quad((uint32_t[]){0xff0001ff, 0xff0001ff, 0x006400ff, 0x000000ff}),
                 0x801901ff);
}

Test(image_resolve, divides_by_alpha_and_saturates)
{
    cr_assert_eq(resolve_quad((uint32_t[]){0x3311ff33, 0x3311ff33, 0x3311ff33, 0x3311ff33}),
                 0xff55ff33);
}

Test(image_resolve, every_opaque_level_is_exact_beside_a_transparent_pixel)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels samples = vx_test_picture(ctx, 1024, 2), out = vx_test_picture(ctx, 512, 1);
    for (uint32_t index = 0; index < 1024; index++)
        set_pixel(samples, index / 4 * 4 + index % 2, index / 2 % 2, index / 4 * 0x01010100 | 0xff);
    vx_resolve(samples, 2, true, transparent, out);
    for (uint32_t level = 0; level < 256; level++)
        cr_assert_eq(vx_test_pixel(out, 2 * level, 0), level * 0x01010100 | 0xff);
}

Test(image_resolve, straight_samples_are_copied)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_pixels samples = vx_test_picture(ctx, 11, 2), out = vx_test_picture(ctx, 11, 2);
    set_pixel(samples, 3, 0, 0xff804000);
    set_pixel(samples, 4, 0, 0x10203040);
    cr_assert(vx_resolve(upside_down(samples), 1, false, transparent, out));
    cr_assert_eq(vx_test_pixel(out, 3, 1), 0xff804000);
    cr_assert_eq(vx_test_pixel(out, 4, 1), 0x10203040);
}

Test(image_resolve, notices_any_one_drawn_sample)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const uint8_t cleared[4] = {10, 20, 30, 255};
    for (unsigned mode = 0; mode < 3; mode++) {
        unsigned factor = mode == 2 ? 2 : 1;
        struct vx_pixels samples = vx_test_picture(ctx, 11 * factor, 2 * factor);
        struct vx_pixels out = vx_test_picture(ctx, 11, 2);
        vx_pixels_fill(samples, cleared);
        cr_assert_not(vx_resolve(samples, factor, mode > 0, cleared, out));
        cr_assert_eq(vx_test_pixel(out, 10, 1), 0x0a141eff);
        for (uint32_t index = 0; index < samples.width * samples.height; index++) {
            vx_pixels_fill(samples, cleared);
            set_pixel(samples, index % samples.width, index / samples.width, 0x0a151eff);
            cr_assert(vx_resolve(samples, factor, mode > 0, cleared, out));
        }
    }
}

Test(image_resolve, vector_code_equals_portable)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint64_t seed = 1;
    for (int round = 0; round < 200; round++) {
        uint32_t factor = 1 + round % 2, width = 1 + vx_test_below(&seed, 70);
        uint32_t cleared = round % 3 ? 0 : (uint32_t)vx_test_random(&seed);
        uint32_t forced = round % 5 == 0 ? 0xff000000 : 0, kept = round % 7 ? ~0u : 0x01ffffff;
        struct vx_pixels samples = vx_test_picture(ctx, width * factor, 3 * factor);
        for (size_t index = 0; index < (size_t)samples.width * samples.height; index++) {
            uint32_t value = ((uint32_t)vx_test_random(&seed) & kept) | forced;
            memcpy(samples.rgba + 4 * index, index % samples.width < 19 ? &cleared : &value, 4);
        }
        struct vx_pixels out[2];
        bool drawn[2];
        for (int portable = 0; portable < 2; portable++) {
            vx_cpu_force_portable(portable);
            out[portable] = vx_test_picture(ctx, width, 3);
            drawn[portable] = vx_resolve(samples, factor, true, (uint8_t *)&cleared, out[portable]);
        }
        cr_assert_eq(vx_test_count_differing(out[0], out[1], 0), 0, "round %d", round);
        cr_assert_eq(drawn[0], drawn[1]);
    }
}
