#include "proto/base/cpu.h"
#include "proto/scene/geometry.h"
#include "proto/scene/indices.h"
#include "proto/scene/validate.h"
#include "tests/support/load.h"

#define FIVE_VERTICES "'positions':[0,0,0, 1,0,0, 0,1,0, 1,1,0, 2,2,0]"

Test(validate, counts_ranges_and_primitives_are_settled)
{
    const struct {
        const char *keys;
        uint32_t count, begin, end, primitives;
    } cases[] = {
        {"'firstVertex':1", 4, 1, 5, 1},
        {"'topology':'triangle-strip'", 5, 0, 5, 3},
        {"'topology':'line-loop','vertexCount':3", 3, 0, 3, 3},
        {"'topology':'line-list'", 5, 0, 5, 2},
        {"'vertexCount':0", 0, 0, 0, 0},
        {"'indices':[99,11,12,13],'firstIndex':1,'baseVertex':-10", 3, 1, 4, 1},
        {"'indices':[0,1,2,99],'indexCount':3,'baseVertex':2", 3, 2, 5, 1},
        {"'indices':[1,2,3,4,255,255,1,2,255,2,3,4],'indexFormat':'uint8','topology':'triangle-"
         "fan'",
         12, 1, 5, 3},
        {"'indices':[4294967295],'topology':'line-strip'", 1, 0, 0, 0},
        {"'indices':[255,254,253],'indexFormat':'uint8','baseVertex':-251", 3, 2, 5, 1},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_scene scene =
            vx_test_scene(ctx, vx_test_json(ctx, "{" FIVE_VERTICES ",%s}", cases[i].keys));
        const struct vx_draw *draw = scene.draws.items;
        cr_assert(draw->count == cases[i].count && draw->vertex_begin == cases[i].begin &&
                      draw->vertex_end == cases[i].end && draw->primitives == cases[i].primitives &&
                      draw->instance_count == 1,
                  "%s", cases[i].keys);
    }
}

Test(validate, the_triangle_limit_counts_instances_and_idle_indices)
{
    const struct {
        const char *keys;
        bool fits;
    } cases[] = {
        {"'topology':'triangle-strip','instanceCount':2", true},
        {"'instanceCount':7", false},
        {"'vertexCount':0,'instanceCount':4000000000", false},
        {"'indices':{'buffer':'zeros'},'instanceCount':0", false},
        {"'indices':{'buffer':'restarts'},'indexFormat':'uint8','topology':'line-strip',"
         "'instanceCount':4",
         false},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        vx_test_limits(ctx)->value[VX_LIMIT_TRIANGLES] = 6;
        const char *json = vx_test_json(ctx,
                                        "{'buffers':{'zeros':{'size':120},'restarts':{'base64':"
                                        "'////////////'}}," FIVE_VERTICES ",%s}",
                                        cases[i].keys);
        struct vx_scene scene;
        cr_assert_eq(vx_test_load(ctx, vx_bytes_of(json), "", &scene), cases[i].fits, "%s", json);
        if (!cases[i].fits)
            vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-triangles");
    }
}

Test(validate, what_a_reader_got_wrong_is_caught)
{
    for (int fault = 0; fault < 3; fault++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_scene scene = vx_test_scene(ctx, "{" FIVE_VERTICES ",'material':{}}");
        struct vx_draw *draw = scene.draws.items;
        draw->attributes.items->data.offset = fault == 0 ? SIZE_MAX : 0;
        draw->material = fault == 1;
        scene.materials.items->textures[VX_SLOT_NORMAL].image = fault == 2 ? 0 : VX_NONE;
        cr_assert_not(vx_scene_validate(ctx, &scene));
        cr_assert_eq(vx_code_status(ctx->error.code), 422);
    }
}

Test(validate, captured_indices_are_checked_when_they_are_known)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene = vx_test_scene(
        ctx, "{'buffers':{'made':[7,7,7]},'draws':[{'shader':{'vertex':'v'},'vertexCount':3,"
             "'capture':{'varyings':['i'],'buffer':'made'}},{" FIVE_VERTICES
             ",'indices':{'buffer':'made'}}]}");
    const struct vx_draw *draw = &scene.draws.items[1];
    cr_assert(draw->vertex_begin == 0 && draw->vertex_end == 5);
    cr_assert(vx_draw_check_indices(ctx, draw, (const uint8_t *)(const uint32_t[]){0, 4, 2}));
    cr_assert_not(vx_draw_check_indices(ctx, draw, (const uint8_t *)(const uint32_t[]){0, 5, 2}));
    vx_assert_error(ctx, VX_E_INDEX_OUT_OF_RANGE, "indices[1] is 5");
}

Test(validate, the_index_scan_agrees_with_a_plain_loop_on_both_paths)
{
    static const enum vx_type types[] = {VX_UINT8, VX_UINT16, VX_UINT32};
    uint64_t seed = 3;
    uint8_t bytes[4100];
    for (int round = 0; round < 300; round++) {
        enum vx_type type = types[round % 3];
        size_t count = 1 + vx_test_below(&seed, 1024);
        memset(bytes, 0x80, sizeof bytes);
        for (int i = 0; i < 4; i++)
            bytes[vx_test_below(&seed, count * vx_type_size(type))] =
                (uint8_t)vx_test_random(&seed);
        uint32_t lowest = UINT32_MAX, highest = 0;
        for (size_t i = 0; i < count; i++) {
            lowest = VX_MIN(lowest, vx_index_read(bytes + 1, type, i));
            highest = VX_MAX(highest, vx_index_read(bytes + 1, type, i));
        }
        vx_cpu_force_portable(round % 2);
        struct vx_index_summary summary =
            vx_summarize_indices(bytes + 1, type, count, VX_LINE_LIST);
        cr_assert(summary.lowest == lowest && summary.highest == highest);
    }
}
