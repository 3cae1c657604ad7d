/* Each shortcut, held against the plain way of getting the same picture. */
#include "core/gl/gpu.h"
#include "core/image/encode.h"
#include "proto/base/cpu.h"
#include "proto/base/parallel.h"
#include "tests/support/render.h"
#include "tests/support/solids.h"
#include "tests/support/zip.h"

#include <math.h>
#include <stdio.h>

static uint64_t vao_uses(void)
{
    struct vx_renderer_counters counters = vx_renderer_counters(vx_test_renderer());
    return counters.vao_cache_hits + counters.vao_cache_misses;
}

static size_t differences_from_plain(struct vx_bytes body, const char *query, unsigned tolerance)
{
    vx_test_use_plain_paths(true);
    struct vx_pixels plain = vx_test_render(body, query);
    vx_test_use_plain_paths(false);
    cr_assert_gt(vx_test_covered_rect(plain).width, 0);
    return vx_test_count_differing(vx_test_render(body, query), plain, tolerance);
}

static const char *random_view(uint64_t *seed, int round)
{
    static const char *const extras[] = {"", "&shading=flat", "&projection=orthographic",
                                         "&antialias=false", "&background=ff800080&margin=0"};
    return vx_test_format("width=%u&height=%u&azimuth=%g&elevation=%g%s",
                          150 + vx_test_below(seed, 100), 150 + vx_test_below(seed, 100),
                          vx_test_between(seed, 0, 360), vx_test_between(seed, -80, 80),
                          extras[round % VX_COUNT(extras)]);
}

static struct vx_bytes random_model(uint64_t *seed, int round)
{
    static const unsigned segments[] = {24, 60, 150};
    switch (round % 7) {
    case 0: return vx_test_shards(seed, 30);
    case 1: return vx_test_cylinder(300);
    case 2: return vx_test_box(3, 2, 1, true);
    default: return vx_test_ring(segments[round % 3], round % 4, round % 5 < 2);
    }
}

Test(fast_paths, the_rasteriser_draws_what_gl_draws)
{
    vx_test_render(vx_test_box(1, 1, 1, false), "width=8");
    uint64_t seed = 3, uses = vao_uses();
    vx_test_render(vx_test_box(1, 1, 1, false), "width=8");
    cr_assert_eq(vao_uses(), uses, "a plain mesh no longer takes the path under test");

    for (int round = 0; round < 35; round++) {
        const char *query = random_view(&seed, round);
        /* A sample within rounding of an edge may fall to either side of it. */
        size_t differing = differences_from_plain(random_model(&seed, round), query, 4);
        cr_assert_leq(differing, 25, "round %d, %s: %zu pixels differ", round, query, differing);
    }
}

Test(fast_paths, the_rasteriser_follows_instances_and_culling)
{
    char offsets[1100 * 24] = "", *at = offsets;
    for (int i = 0; i < 1100; i++)
        at += sprintf(at, "%s%d,%d,%d,%d,1,0", i ? "," : "", i % 10 * 2, i / 10 % 10 * 2,
                      i / 100 * 2, i % 2);
    static const char *const culling[] = {"back", "front"};
    for (size_t i = 0; i < VX_COUNT(culling); i++) {
        const char *scene = vx_test_format(
            "{\"vertexBuffers\":[{\"data\":[0,0,0, 1,0,0, 0,1,0, 0,0,1],\"attributes\":"
            "[{\"shaderLocation\":0,\"format\":\"float32x3\",\"semantic\":\"position\"}]},"
            "{\"data\":[%s],\"stepMode\":\"instance\",\"attributes\":"
            "[{\"shaderLocation\":1,\"format\":\"float32x3\",\"semantic\":\"translation\"},"
            "{\"shaderLocation\":2,\"offset\":12,\"format\":\"float32x3\",\"semantic\":\"color\"}]}"
            "],"
            "\"indices\":[0,2,1, 0,1,3, 0,3,2, 1,2,3],\"cullMode\":\"%s\"}",
            offsets, culling[i]);
        cr_assert_leq(differences_from_plain(vx_bytes_of(scene), "width=200", 4), 40);
    }
}

Test(fast_paths, the_rasteriser_draws_the_points_that_gl_draws)
{
    static const char *const extras[] = {"", "uchar red,uchar green,uchar blue",
                                         "float nx,float ny,float nz"};
    uint64_t seed = 7;
    for (int round = 0; round < 9; round++) {
        char cloud[32768],
            *at = cloud + sprintf(cloud, "ply\nformat ascii 1.0\nelement vertex 400\n"
                                         "property float x\nproperty float y\nproperty float z\n");
        for (const char *name = extras[round % 3]; *name; name += strspn(name, ",")) {
            int length = (int)strcspn(name, ",");
            at += sprintf(at, "property %.*s\n", length, name);
            name += length;
        }
        at += sprintf(at, "end_header\n");
        for (int i = 0; i < 400; i++) {
            for (int k = 0; k < (round % 3 ? 6 : 3); k++)
                at += k < 3 || round % 3 == 2 ? sprintf(at, "%.5f ", vx_test_between(&seed, -1, 1))
                                              : sprintf(at, "%u ", vx_test_below(&seed, 256));
            at += sprintf(at, "\n");
        }
        const char *query = random_view(&seed, round);
        size_t differing = differences_from_plain(vx_bytes_of(cloud), query, 4);
        cr_assert_leq(differing, 25, "round %d, %s: %zu pixels differ", round, query, differing);
    }
}

Test(fast_paths, leaving_out_what_cannot_show_changes_no_pixel)
{
    uint64_t seed = 6;
    for (int round = 0; round < 10; round++) {
        const char *query = vx_test_format("%s&shading=normals", random_view(&seed, round));
        struct vx_bytes ring = vx_test_ring(round % 2 ? 40 : 260, round % 4, false);
        size_t differing = differences_from_plain(ring, query, 0);
        cr_assert_eq(differing, 0, "round %d, %s: %zu pixels differ", round, query, differing);
    }
}

Test(fast_paths, vector_width_and_threads_do_not_change_a_byte)
{
    vx_test_renderer();
    vx_parallel_start(3);
    uint64_t seed = 4;
    for (int round = 0; round < 14; round++) {
        const char *query = random_view(&seed, round);
        struct vx_bytes model = random_model(&seed, round);
        struct vx_pixels pictures[2];
        for (int portable = 0; portable < 2; portable++) {
            vx_cpu_force_portable(portable);
            vx_parallel_set_width(portable ? 1 : 3);
            pictures[portable] = vx_test_render(model, query);
        }
        cr_assert_eq(vx_test_count_differing(pictures[0], pictures[1], 0), 0, "round %d", round);
    }
}

Test(fast_paths, reading_back_late_and_only_what_is_covered_loses_nothing)
{
    const char *query = "width=90&height=70&views=front,top,iso,left&shading=normals&edges=sharp";
    cr_assert_eq(differences_from_plain(vx_test_cylinder(12), query, 0), 0);
}

Test(fast_paths, the_choices_for_a_gpu_give_the_same_picture_but_for_its_samples)
{
    const char *query = "width=120&background=white&edges=sharp&shadow";
    struct vx_pixels software = vx_test_render(vx_test_cylinder(24), query);
    vx_test_renderer()->device.software = false;
    struct vx_pixels multisampled = vx_test_render(vx_test_cylinder(24), query);
    cr_assert_gt(vx_test_count_differing(software, multisampled, 0), 0);
    cr_assert_leq(vx_test_count_differing(software, multisampled, 8), 700); /* the lines' length */
    cr_assert_eq(vx_test_count_differing(software, multisampled, 140), 0);
}

static struct vx_bytes textured_square(struct vx_ctx *ctx)
{
    struct vx_pixels texture = vx_test_picture(ctx, 1024, 1024);
    for (uint32_t i = 0; i < 1024 * 1024; i++) {
        uint32_t x = i % 1024, y = i / 1024;
        const uint8_t texel[] = {x / 4, y / 4, (uint8_t)(127 + 127 * sin(x / 40.0)), 255};
        memcpy(vx_pixels_at(texture, x, y), texel, sizeof texel);
    }
    struct vx_bytes png;
    vx_assert_ok(ctx, vx_encode(ctx, &texture, 1, &(struct vx_options){.format = VX_PNG}, &png));
    return vx_test_zip(ctx,
                       VX_TEST_ENTRY("a.obj",
                                     "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
                                     "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n"),
                       VX_TEST_ENTRY("a.mtl", "newmtl m\nKd 1 1 1\nmap_Kd -clamp on a.png\n"),
                       VX_TEST_BYTES("a.png", png));
}

Test(fast_paths, a_texture_decoded_small_looks_as_the_whole_one_does)
{
    struct vx_bytes model = textured_square(vx_test_ctx());
    cr_assert_eq(differences_from_plain(model, "width=128&view=front", 5), 0);
    /* The picture's first row is at the top, and red runs to the right. */
    vx_assert_pixel(vx_test_render(model, "width=128&view=front&margin=0&shading=unlit"), 31, 95,
                    0x3fbf00ff | (uint32_t)(127 + 127 * sin(252 / 40.0)) << 8, 4);
}

Test(fast_paths, a_kept_stage_uploads_nothing_again_and_is_held_to_the_same_limits)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_stage *stage = vx_test_stage(ctx, textured_square(ctx));
    const char *query = "width=64&shadow&edges=sharp";
    cr_assert(vx_test_render_stage(stage, ctx, query).uploaded);
    cr_assert_not(vx_test_render_stage(stage, ctx, query).uploaded);

    struct vx_ctx *strict = vx_test_ctx();
    vx_test_limits(strict)->value[VX_LIMIT_TEXTURE_PIXELS] = 1024 * 1024 - 1;
    struct vx_options asked = {0}, options;
    vx_assert_ok(ctx, vx_options_parse_query(ctx, query, &asked) &&
                          vx_options_resolve(ctx, &asked, NULL, &options));
    cr_assert_not(vx_render(stage, strict, &options, &(struct vx_rendering){0}));
    vx_assert_error(strict, VX_E_LIMIT_EXCEEDED, "--max-texture-pixels");
    vx_stage_destroy(stage);
}

Test(fast_paths, a_kept_stage_gives_the_bytes_of_a_new_one)
{
    static const char *const queries[] = {"width=64",
                                          "width=64&view=top",
                                          "width=200&shading=smooth&edges=all",
                                          "width=64&shadow",
                                          "width=64&shading=flat&edges=sharp",
                                          "width=32&camera=clip",
                                          "width=64&turntable=3",
                                          "width=64"};
    const struct vx_bytes models[] = {vx_test_cylinder(16), textured_square(vx_test_ctx())};
    for (size_t model = 0; model < VX_COUNT(models); model++) {
        struct vx_stage *kept = vx_test_stage(vx_test_ctx(), models[model]);
        for (size_t i = 0; i < VX_COUNT(queries); i++) {
            struct vx_ctx *ctx = vx_test_ctx();
            struct vx_stage *fresh = vx_test_stage(ctx, models[model]);
            struct vx_rendering anew = vx_test_render_stage(fresh, ctx, queries[i]);
            struct vx_rendering again = vx_test_render_stage(kept, ctx, queries[i]);
            cr_assert(anew.bytes.size == again.bytes.size &&
                          memcmp(anew.bytes.data, again.bytes.data, anew.bytes.size) == 0,
                      "%s", queries[i]);
            cr_assert(anew.uploaded && (i != 1 || !again.uploaded));
            vx_stage_destroy(fresh);
        }
        vx_stage_destroy(kept);
    }
}
