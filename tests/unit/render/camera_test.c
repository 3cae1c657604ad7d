#include "tests/support/load.h"
#include "tests/support/render.h"
#include "tests/support/solids.h"

#include <math.h>
#include <stdlib.h>

static const uint32_t red = 0xff0000ff, green = 0x00ff00ff, blue = 0x0000ffff, cyan = 0x00ffffff,
                      magenta = 0xff00ffff, yellow = 0xffff00ff;

static void assert_rect(struct vx_pixels picture, struct vx_rect expected)
{
    struct vx_rect rect = vx_test_covered_rect(picture);
    cr_assert(memcmp(&rect, &expected, sizeof rect) == 0, "covered %u,%u %ux%u", rect.x, rect.y,
              rect.width, rect.height);
}

Test(camera, any_shape_is_centred_and_fills_the_margin_at_any_aspect)
{
    uint64_t seed = 2;
    for (int round = 0; round < 60; round++) {
        int width = 40 + (int)vx_test_below(&seed, 300),
            height = 40 + (int)vx_test_below(&seed, 300);
        const char *query = vx_test_format(
            "width=%d&height=%d&azimuth=%g&elevation=%g&fov=%g&projection=%s", width, height,
            vx_test_between(&seed, -180, 180), vx_test_between(&seed, -90, 90),
            vx_test_between(&seed, 5, 90), round % 3 ? "perspective" : "orthographic");
        double scale = pow(10, vx_test_between(&seed, -6, 6));
        struct vx_bytes box = vx_test_box(scale * vx_test_between(&seed, 0.4, 2), scale,
                                          scale * vx_test_between(&seed, 0.4, 2), false);
        struct vx_rect rect = vx_test_covered_rect(vx_test_render(box, query));
        int left = (int)rect.x, right = width - left - (int)rect.width;
        int top = (int)rect.y, bottom = height - top - (int)rect.height;
        cr_assert(abs(left - right) <= 2 && abs(top - bottom) <= 2, "%s is off centre", query);
        double spare_x = VX_MIN(left, right) - 0.05 * width,
               spare_y = VX_MIN(top, bottom) - 0.05 * height;
        cr_assert(spare_x > -1 && spare_y > -1, "%s enters the margin", query);
        cr_assert(spare_x < 2 || spare_y < 2, "%s is smaller than it could be", query);
    }
}

Test(camera, an_orthographic_front_view_has_the_proportions_of_the_model)
{
    struct vx_bytes box = vx_test_box(4, 2, 1, false);
    assert_rect(vx_test_render(box, "width=100&view=front&projection=orthographic&margin=0.1"),
                (struct vx_rect){10, 30, 80, 40});
    assert_rect(vx_test_render(box, "width=100&view=top&projection=orthographic&margin=0"),
                (struct vx_rect){0, 37, 100, 26});
}

Test(camera, views_and_up_show_the_faces_that_they_name)
{
    const struct {
        const char *query;
        uint32_t color;
    } cases[] = {{"view=front", blue},
                 {"view=back", yellow},
                 {"view=left", cyan},
                 {"view=right", red},
                 {"view=top", green},
                 {"view=bottom", magenta},
                 {"azimuth=90&elevation=0", red},
                 {"view=front&up=z", magenta},
                 {"view=top&up=z", blue},
                 {"view=right&up=z", red},
                 {"view=top&up=x", red},
                 {"view=top&up=-x", cyan},
                 {"view=top&up=-y", magenta},
                 {"view=top&up=-z", yellow},
                 {"eye=0.5,0.5,-9", yellow},
                 {"eye=0.5,9,0.5", green}};
    struct vx_bytes box = vx_test_box(1, 1, 1, true);
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_pixels picture =
            vx_test_render(box, vx_test_format("width=32&shading=unlit&%s", cases[i].query));
        cr_assert_eq(vx_test_pixel(picture, 16, 16), cases[i].color, "%s", cases[i].query);
    }
    struct vx_pixels standard = vx_test_render(box, "width=100&shading=unlit");
    vx_assert_pixel(standard, 50, 15, green, 0);
    vx_assert_pixel(standard, 30, 55, blue, 0);
    vx_assert_pixel(standard, 80, 55, red, 0);
}

Test(camera, eye_and_target_replace_the_fit)
{
    /* From 4 away at 90°, the picture spans 8 units: the 2-unit face takes a quarter of it. */
    struct vx_bytes box = vx_test_box(2, 2, 2, true);
    assert_rect(vx_test_render(box, "width=80&fov=90&eye=1,1,6&target=1,1,0"),
                (struct vx_rect){30, 30, 20, 20});
    assert_rect(vx_test_render(box, "width=80&fov=90&eye=0,0,6&target=0,0,0"),
                (struct vx_rect){40, 20, 20, 20});
    vx_assert_pixel(vx_test_render(box, "width=8&eye=1,1,1&target=9,1,1&shading=unlit"), 4, 4, red,
                    0);
}

Test(camera, only_finite_vertices_that_are_drawn_are_framed)
{
    const char *query = "width=64&view=front&projection=orthographic&margin=0.125";
    const struct vx_rect square = {8, 8, 48, 48};
    assert_rect(vx_test_render(vx_bytes_of("{\"positions\":[0,0,0, 1,0,0, 99,99,99, 1,1,0, 0,1,0],"
                                           "\"indices\":[0,1,3, 0,3,4]}"),
                               query),
                square);
    /* The same square, then a triangle of infinities. */
    assert_rect(
        vx_test_render(
            vx_bytes_of(
                "{\"vertices\":{\"type\":\"uint32\",\"values\":["
                "0,0,0, 1065353216,0,0, 1065353216,1065353216,0, 0,1065353216,0,"
                "2139095040,0,0]}, "
                "\"layout\":{\"attributes\":[{\"shaderLocation\":0,\"format\":\"float32x3\"}]},"
                "\"indices\":[0,1,2, 0,2,3, 4,4,4]}"),
            query),
        square);
}

Test(camera, instances_and_transforms_are_framed)
{
    struct vx_bytes scene = vx_bytes_of(
        "{\"vertexBuffers\":[{\"data\":[0,0,0, 1,0,0, 0,1,0, 1,1,0],\"attributes\":"
        "[{\"shaderLocation\":0,\"format\":\"float32x3\",\"semantic\":\"position\"}]},"
        "{\"data\":[0,0,0, 3,0,0],\"stepMode\":\"instance\",\"attributes\":"
        "[{\"shaderLocation\":1,\"format\":\"float32x3\",\"semantic\":\"translation\"}]}],"
        "\"topology\":\"triangle-strip\",\"transform\":[1,0,0,0, 0,2,0,0, 0,0,1,0, 500,0,0,1]}");
    struct vx_pixels picture =
        vx_test_render(scene, "width=80&view=front&projection=orthographic&margin=0");
    assert_rect(picture, (struct vx_rect){0, 20, 80, 40});
    vx_assert_pixel(picture, 40, 40, 0, 0);
}

Test(camera, a_scale_by_vertex_under_a_translation_by_instance_is_framed)
{
    struct vx_bytes scene = vx_bytes_of(
        vx_test_json(vx_test_ctx(),
                     "{'vertexBuffers':[{'data':[0,0,0,2, 1,0,0,2, 0,1,0,2, 1,1,0,2],'attributes':"
                     "[{'shaderLocation':0,'format':'float32x3','semantic':'position'},"
                     "{'shaderLocation':2,'offset':12,'format':'float32','semantic':'scale'}]},"
                     "{'data':[0,0,0, 6,0,0],'stepMode':'instance','attributes':"
                     "[{'shaderLocation':1,'format':'float32x3','semantic':'translation'}]}],"
                     "'topology':'triangle-strip'}"));
    assert_rect(vx_test_render(scene, "width=80&view=front&projection=orthographic&margin=0"),
                (struct vx_rect){0, 30, 80, 20});
}

Test(camera, a_projection_cannot_be_fitted_and_says_what_can)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_stage *stage = vx_test_stage(
        ctx, vx_bytes_of(vx_test_json(
                 ctx, "{'positions':[-1,-1,0, 1,-1,0, -1,1,0, 1,1,0],'topology':'triangle-strip',"
                      "'transform':[1,0,0,0, 0,1,0,0, 0,0,-1,-1, 0,0,0,2]}")));
    assert_rect(
        vx_test_decode_png(ctx, vx_test_render_stage(stage, ctx, "width=8&camera=clip").bytes),
        (struct vx_rect){2, 2, 4, 4});
    struct vx_options options;
    vx_assert_ok(ctx, vx_options_resolve(ctx, &(struct vx_options){0}, NULL, &options));
    cr_assert_not(vx_render(stage, ctx, &options, &(struct vx_rendering){0}));
    vx_assert_error(ctx, VX_E_BAD_LAYOUT, "clip");
    vx_stage_destroy(stage);
}

Test(camera, a_sheet_holds_each_view_as_it_is_alone)
{
    struct vx_bytes box = vx_test_box(3, 2, 1, true);
    static const char *const views[] = {"front", "top", "iso"};
    struct vx_pixels sheet =
        vx_test_render(box, "width=48&height=40&views=front,top,iso&columns=2&background=navy");
    cr_assert(sheet.width == 96 && sheet.height == 80);
    for (uint32_t i = 0; i < VX_COUNT(views); i++) {
        struct vx_pixels alone = vx_test_render(
            box, vx_test_format("width=48&height=40&background=navy&view=%s", views[i]));
        struct vx_rect tile = {i % 2 * 48, i / 2 * 40, 48, 40};
        cr_assert_eq(vx_test_count_differing(vx_pixels_crop(sheet, tile), alone, 0), 0);
    }
    vx_assert_pixel(sheet, 72, 60, 0x000080ff, 0);
}

Test(camera, a_turntable_keeps_room_for_its_widest_frame)
{
    /* End on, the first frame is 1 wide; a quarter turn later the box's length of 4 must fit. */
    assert_rect(vx_test_render(vx_test_box(1, 1, 4, false),
                               "width=80&turntable=4&view=front&projection=orthographic&margin=0"),
                (struct vx_rect){30, 30, 20, 20});
}
