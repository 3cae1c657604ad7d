/* What holds for all four formats, tried on their fixtures. */
#include "tests/support/mesh.h"

static const struct fixture {
    const char *path;
    bool (*recognise)(struct vx_bytes);
    vx_mesh_reader *read;
    bool text;
} fixtures[] = {
    {"tests/fixtures/stl/pyramid-text.stl", vx_is_stl, vx_read_stl, true},
    {"tests/fixtures/stl/pyramid-colors.stl", vx_is_stl, vx_read_stl, false},
    {"tests/fixtures/obj/pyramid.obj", vx_is_obj, vx_read_obj, true},
    {"tests/fixtures/ply/pyramid-text.ply", vx_is_ply, vx_read_ply, true},
    {"tests/fixtures/ply/pyramid-little.ply", vx_is_ply, vx_read_ply, false},
    {"tests/fixtures/ply/pyramid-big.ply", vx_is_ply, vx_read_ply, false},
    {"tests/fixtures/off/pyramid.off", vx_is_off, vx_read_off, true},
    {"tests/fixtures/off/pyramid-binary.off", vx_is_off, vx_read_off, false},
};

static int formats_matching(struct vx_bytes bytes)
{
    return vx_is_stl(bytes) + vx_is_obj(bytes) + vx_is_ply(bytes) + vx_is_off(bytes);
}

Test(mesh_formats, each_fixture_is_in_one_format)
{
    for (size_t i = 0; i < VX_COUNT(fixtures); i++) {
        struct vx_bytes bytes = vx_test_file(vx_test_ctx(), fixtures[i].path);
        cr_assert(fixtures[i].recognise(bytes) && formats_matching(bytes) == 1, "%s",
                  fixtures[i].path);
    }
}

Test(mesh_formats, other_things_are_in_none)
{
    static const char *const texts[] = {
        "",
        "Solid advice: every facet of a normal day has its outer loop, and none of it is a model.\n"
        "Nor is this second line, though together they are longer than a header and a facet.\n",
        "Off we go, 1 2 3.\n",
        "off 2 a good start\n",
        "Ply wood is sold by the sheet.\n",
        "<!doctype html>\n<html>\n<pre>\nv 1 2 3\n</pre>\n",
        "Changes\nv 1.2 fixes a crash\n",
        "1.25,2.5,3.125\n4.25,5.5,6.125\n1.25,2.5,3.125\n4.25,5.5,6.125\n1.25,2.5,3.125\n"
        "4.25,5.5,6.125\n1.25,2.5,3.125\n4.25,5.5,6.125\n1.25,2.5,3.125\n4.25,5.5,6.125\n",
    };
    for (size_t i = 0; i < VX_COUNT(texts); i++)
        cr_assert_eq(formats_matching(vx_bytes_of(texts[i])), 0, "%s", texts[i]);
    uint64_t seed = 6, noise[250] = {0};
    cr_assert_eq(formats_matching((struct vx_bytes){(uint8_t *)noise, sizeof noise}), 0);
    for (size_t size = 1; size < sizeof noise; size++) {
        for (size_t i = 0; i < VX_COUNT(noise); i++)
            noise[i] = vx_test_random(&seed);
        cr_assert_eq(formats_matching((struct vx_bytes){(uint8_t *)noise, size}), 0);
    }
}

Test(mesh_formats, utf16_with_carriage_returns)
{
    for (size_t i = 0; i < 2 * VX_COUNT(fixtures); i++) {
        const struct fixture *fixture = &fixtures[i / 2];
        if (!fixture->text)
            continue;
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_bytes plain = vx_test_file(ctx, fixture->path);
        uint8_t *wide = vx_alloc_zero(ctx, plain.size, 2);
        for (size_t at = 0; at < plain.size; at++)
            wide[2 * at + i % 2] = plain.data[at] == '\n' ? '\r' : plain.data[at];
        struct vx_bytes bytes = {wide, 2 * plain.size};
        cr_assert(fixture->recognise(bytes) && formats_matching(bytes) == 1, "%s", fixture->path);
        struct vx_test_mesh mesh = vx_test_mesh(fixture->read, bytes);
        vx_assert_pyramid(&mesh);
    }
}

Test(mesh_formats, what_curl_d_leaves_gets_advice)
{
    for (size_t i = 0; i < VX_COUNT(fixtures); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_bytes whole = vx_test_file(ctx, fixtures[i].path);
        uint8_t *left = vx_alloc(ctx, whole.size, 1);
        size_t size = 0;
        for (size_t at = 0; at < whole.size; at++)
            if (whole.data[at] && whole.data[at] != '\n' && whole.data[at] != '\r')
                left[size++] = whole.data[at];
        cr_assert_not(
            vx_test_try_mesh(ctx, fixtures[i].read, (struct vx_bytes){left, size}, NULL).ok);
        vx_assert_error(ctx, VX_E_BAD_MODEL, "--data-binary");
    }
}

Test(mesh_formats, damage_gives_a_valid_scene_or_a_reason)
{
    uint64_t seed = 7;
    for (size_t i = 0; i < VX_COUNT(fixtures); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_bytes whole = vx_test_file(ctx, fixtures[i].path);
        for (size_t round = 0; round < 2 * whole.size; round++) {
            struct vx_bytes bytes = vx_test_copy(ctx, whole.data, VX_MIN(round, whole.size));
            for (int change = 0; round >= whole.size && change < 3; change++)
                ((uint8_t *)bytes.data)[vx_test_below(&seed, bytes.size)] =
                    whole.data[vx_test_below(&seed, bytes.size)];
            formats_matching(bytes);
            ctx->error.code = VX_OK;
            bool ok = vx_test_try_mesh(ctx, fixtures[i].read, bytes, NULL).ok;
            cr_assert_eq(ok, ctx->error.code == VX_OK);
            cr_assert(ctx->error.code != VX_E_LAYOUT_OVERRUN && ctx->error.code != VX_E_BAD_LAYOUT,
                      "%s: %s", fixtures[i].path, ctx->error.detail);
        }
    }
}
