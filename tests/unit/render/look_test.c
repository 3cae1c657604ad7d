#include "core/image/encode.h"
#include "tests/support/load.h"
#include "tests/support/render.h"
#include "tests/support/solids.h"
#include "tests/support/zip.h"

#include <stdio.h>
#include <stdlib.h>

#define SQUARE_AT(z)                                                 \
    "\"positions\":[-1,-1," #z ", 1,-1," #z ", -1,1," #z ", 1,1," #z \
    "],\"topology\":\"triangle-strip\""

static int brightness_at(struct vx_pixels picture, uint32_t x, uint32_t y)
{
    return vx_test_brightness(vx_test_pixel(picture, x, y));
}

/* The largest change between neighbours along a row. */
static int largest_step(struct vx_pixels picture, uint32_t from, uint32_t to, uint32_t y)
{
    int largest = 0;
    for (uint32_t x = from; x < to; x++)
        largest =
            VX_MAX(largest, abs(brightness_at(picture, x, y) - brightness_at(picture, x + 1, y)));
    return largest;
}

Test(look, the_faces_of_a_box_differ_and_stand_out_from_white_and_dark_pages)
{
    static const char *const queries[] = {"", "view=iso", "color=white", "color=black"};
    for (size_t i = 0; i < VX_COUNT(queries); i++) {
        struct vx_pixels picture =
            vx_test_render(vx_test_box(1, 1, 1, false), vx_test_format("width=100&%s", queries[i]));
        int top = brightness_at(picture, 50, 15), front = brightness_at(picture, 30, 58);
        int side = brightness_at(picture, 78, 58);
        cr_assert(top - front >= 10 && front - side >= 10, "%s: %d %d %d", queries[i], top, front,
                  side);
        cr_assert(top <= 225 && side >= 35, "%s: %d %d", queries[i], top, side);
    }
}

Test(look, unlit_gives_colours_exactly_and_edges_keep_them_under_straight_alpha)
{
    struct vx_pixels picture =
        vx_test_render(vx_test_cylinder(24), "width=64&shading=unlit&color=e08020");
    size_t partial = 0;
    for (uint32_t i = 0; i < 64 * 64; i++) {
        uint32_t pixel = vx_test_pixel(picture, i % 64, i / 64);
        cr_assert(pixel == 0 || pixel >> 8 == 0xe08020, "%08x", pixel);
        partial += pixel && (pixel & 255) < 255;
    }
    cr_assert_gt(partial, 50);
    vx_assert_pixel(
        vx_test_render(vx_bytes_of("{" SQUARE_AT(0) ",\"material\":{\"color\":\"#0a8040\"}}"),
                       "width=8&shading=unlit&view=front"),
        4, 4, 0x0a8040ff, 0);
}

Test(look, auto_rounds_a_cylinder_and_keeps_its_rim)
{
    const char *query = "width=200&projection=orthographic&azimuth=0&elevation=30";
    struct vx_bytes cylinder = vx_test_cylinder(24);
    struct vx_pixels automatic = vx_test_render(cylinder, query);
    struct vx_pixels flat = vx_test_render(cylinder, vx_test_format("%s&shading=flat", query));
    struct vx_pixels smooth = vx_test_render(cylinder, vx_test_format("%s&shading=smooth", query));
    cr_assert_leq(largest_step(automatic, 50, 150, 120), 3);
    cr_assert_geq(largest_step(flat, 50, 150, 120), 8);

    const struct vx_rect lid = {70, 25, 60, 35};
    cr_assert_eq(
        vx_test_count_differing(vx_pixels_crop(automatic, lid), vx_pixels_crop(flat, lid), 1), 0);
    cr_assert_gt(vx_test_count_differing(vx_pixels_crop(smooth, lid), vx_pixels_crop(flat, lid), 4),
                 500);
}

Test(look, winding_does_not_change_the_picture)
{
    struct vx_pixels sound = vx_test_render(vx_test_ring(48, VX_SOUND, false), "width=200");
    for (enum vx_test_flaw flaw = VX_INSIDE_OUT; flaw <= VX_MIXED_WINDING; flaw++)
        cr_assert_leq(vx_test_count_differing(
                          sound, vx_test_render(vx_test_ring(48, flaw, false), "width=200"), 3),
                      20);
}

Test(look, normals_and_depth_are_data)
{
    /* Turned by 60°, the front's normal is (-sin 60°, 0, cos 60°). */
    struct vx_bytes square = vx_bytes_of("{" SQUARE_AT(0) "}");
    const char *query = "width=100&azimuth=60&elevation=0&projection=orthographic&margin=0";
    vx_assert_pixel(vx_test_render(square, vx_test_format("%s&shading=normals", query)), 50, 50,
                    0x1180bfff, 1);
    /* It spans x from 25 to 75, and its right edge is the near one. */
    struct vx_pixels depth = vx_test_render(square, vx_test_format("%s&shading=depth", query));
    vx_assert_pixel(depth, 37, 50, 0x404040ff, 1);
    vx_assert_pixel(depth, 62, 50, 0xbfbfbfff, 1);
}

Test(look, a_metal_reflects_the_studio_and_a_dielectric_keeps_its_colour)
{
    struct vx_pixels metal = vx_test_render(
        vx_bytes_of(
            "{" SQUARE_AT(0) ",\"material\":{\"color\":\"white\",\"metallic\":1,\"roughness\":0}}"),
        "width=16");
    cr_assert_gt(brightness_at(metal, 8, 8), 50);
    struct vx_pixels matte = vx_test_render(
        vx_bytes_of("{" SQUARE_AT(
            0) ",\"material\":{\"color\":\"#c06030\",\"metallic\":0,\"roughness\":1}}"),
        "width=16&view=front");
    vx_assert_pixel(matte, 8, 8, 0xc06030ff, 14);
}

Test(look, translucent_colours_come_back_as_they_were_given)
{
    struct vx_pixels picture = vx_test_render(
        vx_bytes_of("{" SQUARE_AT(0) "}"),
        "width=16&view=front&margin=0.25&shading=unlit&color=12345610&background=3366cc40");
    vx_assert_pixel(picture, 8, 8, 0x12345610, 0);
    vx_assert_pixel(picture, 3, 8, 0x3366cc40, 0);
    vx_assert_pixel(picture, 0, 0, 0x3366cc40, 0);
    vx_assert_pixel(
        vx_test_render(
            vx_bytes_of("{" SQUARE_AT(
                0) ",\"constants\":[{\"semantic\":\"color\",\"value\":[0.2,0.4,0.8,0.2]}]}"),
            "width=4&camera=clip"),
        2, 2, 0x3366cc33, 0);
}

Test(look, a_scenes_texture_repeats_only_if_its_coordinates_leave_it)
{
    struct vx_ctx *ctx = vx_test_ctx();
    uint8_t red_then_blue[] = {255, 0, 0, 255, 0, 0, 255, 255};
    struct vx_bytes png;
    vx_assert_ok(ctx, vx_encode(ctx, &(struct vx_pixels){red_then_blue, 2, 1, 8}, 1,
                                &(struct vx_options){.format = VX_PNG}, &png));
    for (int end = 1; end <= 2; end++) {
        const char *scene = vx_test_json(
            ctx,
            "{" SQUARE_AT(
                0) ",'uvs':[0,0, %d,0, 0,1, %d,1],'material':{'texture':{'base64':'%s'}}}",
            end, end, vx_test_base64(ctx, png));
        struct vx_pixels picture = vx_test_render(vx_bytes_of(scene), "width=100&camera=clip");
        vx_assert_pixel(picture, end == 1 ? 0 : 62, 50, 0xff0000ff, 4);
    }
}

Test(look, blending_is_over_and_add)
{
    const char *scene = "{\"camera\":\"clip\",\"draws\":[{" SQUARE_AT(
        0) ",\"material\":{\"color\":\"#%s\"}},"
           "{" SQUARE_AT(0) ",\"material\":{\"color\":\"#0000ff80\"},\"blend\":\"%s\"}]}";
    const struct {
        const char *under, *blend;
        uint32_t expected;
    } cases[] = {{"ff0000", "alpha", 0x7f0080ff},
                 {"ff0000", "add", 0xff0080ff},
                 {"ff0000", "none", 0x0000ff80},
                 {"ff000080", "alpha", 0x5500aac0}};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        char body[512];
        snprintf(body, sizeof body, scene, cases[i].under, cases[i].blend);
        vx_assert_pixel(vx_test_render(vx_bytes_of(body), "width=8"), 4, 4, cases[i].expected, 1);
    }
}

Test(look, transparent_triangles_are_drawn_from_far_to_near)
{
    /* Half-opaque blue over half-opaque yellow, and then the other way round. */
    struct vx_bytes model = vx_bytes_of(
        "ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y\nproperty "
        "float z\n"
        "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n"
        "element face 2\nproperty list uchar int vertex_indices\nend_header\n"
        "-1 -1 1 0 0 255 128\n1 -1 1 0 0 255 128\n0 1 1 0 0 255 128\n"
        "-1 -1 0 255 255 0 128\n1 -1 0 255 255 0 128\n0 1 0 255 255 0 128\n3 0 1 2\n3 3 4 5\n");
    vx_assert_pixel(vx_test_render(model, "width=32&view=front&shading=unlit"), 16, 18, 0x5555aac0,
                    1);
    vx_assert_pixel(vx_test_render(model, "width=32&view=back&shading=unlit"), 16, 18, 0xaaaa55c0,
                    1);
}

Test(look, an_opacity_map_counts_by_its_alpha_or_else_by_its_grey)
{
    static struct {
        uint8_t texels[8];
        uint32_t expected;
    } cases[] = {{{64, 64, 64, 255, 255, 255, 255, 255}, 0xff000040},
                 {{10, 10, 10, 128, 0, 0, 0, 255}, 0xff000080},
                 {{0, 0, 0, 255, 0, 0, 0, 255}, 0xff0000ff}};
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_bytes png;
        vx_assert_ok(ctx, vx_encode(ctx, &(struct vx_pixels){cases[i].texels, 2, 1, 8}, 1,
                                    &(struct vx_options){.format = VX_PNG}, &png));
        struct vx_bytes model = vx_test_zip(
            ctx,
            VX_TEST_ENTRY("a.obj",
                          "usemtl m\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 0.25 1\n"
                          "f 1/1 2/2 3/2 4/1\n"),
            VX_TEST_ENTRY("a.mtl", "newmtl m\nKd 1 0 0\nmap_d -clamp on a.png\n"),
            VX_TEST_BYTES("a.png", png));
        vx_assert_pixel(vx_test_render(model, "width=32&view=front&shading=unlit"), 14, 16,
                        cases[i].expected, 1);
    }
}

Test(look, sharp_edges_outline_a_face_and_all_edges_cross_it)
{
    const char *query =
        "width=100&view=front&projection=orthographic&margin=0.1&background=white&edges=";
    struct vx_bytes box = vx_test_box(1, 1, 1, false);
    struct vx_pixels none = vx_test_render(box, vx_test_format("%snone", query));
    struct vx_pixels sharp = vx_test_render(box, vx_test_format("%ssharp", query));
    struct vx_pixels all = vx_test_render(box, vx_test_format("%sall", query));
    cr_assert_lt(brightness_at(sharp, 10, 50), brightness_at(none, 10, 50) - 40);
    cr_assert_leq(largest_step(sharp, 14, 86, 30), 1);
    cr_assert_gt(largest_step(all, 14, 86, 30), 40);
}

Test(look, a_shadow_lies_under_the_model_and_within_the_picture)
{
    struct vx_bytes box = vx_test_box(1, 1, 1, false);
    struct vx_pixels picture = vx_test_render(box, "width=128&shadow=true&margin=0.02");
    size_t above = 0, below = 0;
    for (uint32_t i = 0; i < 128 * 128; i++) {
        uint32_t pixel = vx_test_pixel(picture, i % 128, i / 128);
        *(i / 128 < 40 ? &above : &below) += pixel > 0 && pixel < 200; /* translucent black */
    }
    cr_assert(above == 0 && below > 1000, "%zu above, %zu below", above, below);
    struct vx_rect rect = vx_test_covered_rect(picture);
    cr_assert(rect.x > 0 && rect.x + rect.width < 128 && rect.y + rect.height < 128);

    struct vx_pixels on_white =
        vx_test_render(box, "width=128&shadow=true&margin=0.02&background=white");
    for (uint32_t y = 0; y < 128; y++)
        if (vx_test_pixel(picture, 64, y) < 256)
            cr_assert_leq(
                abs(255 - (int)vx_test_pixel(picture, 64, y) - brightness_at(on_white, 64, y)), 1);
}

Test(look, points_have_the_size_asked_for)
{
    struct vx_pixels picture = vx_test_render(
        vx_bytes_of("{\"vertices\":[0,0],\"topology\":\"point-list\",\"pointSize\":6,\"layout\":"
                    "{\"attributes\":[{\"shaderLocation\":0,\"format\":\"float32x2\"}]}}"),
        "width=20");
    struct vx_rect rect = vx_test_covered_rect(picture);
    cr_assert(rect.x == 7 && rect.y == 7 && rect.width == 6 && rect.height == 6);
    picture = vx_test_render(vx_bytes_of("{\"positions\":[0,0,0],\"topology\":\"point-list\"}"),
                             "width=300&pointSize=200");
    cr_assert_eq(vx_test_covered_rect(picture).width, 200);
}

Test(look, a_picture_with_nothing_on_it_says_so)
{
    for (int culled = 0; culled < 2; culled++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_stage *stage =
            vx_test_stage(ctx, vx_bytes_of("{" SQUARE_AT(0) ",\"cullMode\":\"back\"}"));
        vx_test_render_stage(stage, ctx, culled ? "width=16&view=back" : "width=16&view=front");
        cr_assert_eq(vx_test_warned(ctx, VX_W_EMPTY_IMAGE), culled);
        vx_stage_destroy(stage);
    }
}
