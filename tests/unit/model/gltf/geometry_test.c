#include "tests/unit/model/gltf/glb.h"

#include <math.h>
#include <stdio.h>

static struct vx_scene triangle_with(struct vx_ctx *ctx, const char *members)
{
    return vx_test_placed_model(ctx, vx_test_triangle_glb(ctx, members));
}

Test(gltf_geometry, nodes_compose_and_share_one_draw)
{
    struct vx_scene scene = triangle_with(
        vx_test_ctx(), "'nodes':[{'children':[1,2],'translation':[10,0,0],'rotation':[0,0,1,1]},"
                       "{'mesh':0,'scale':[-2,1,1]},"
                       "{'mesh':0,'matrix':[1,0,0,0, 0,1,0,0, 0,0,1,0, 0,5,1,1]}]");
    cr_assert_eq(scene.draws.count, 1);
    cr_assert(scene.draws.items[0].mirrors_keep_outside);
    cr_assert_eq(scene.draws.items[0].cull, VX_CULL_BACK);
    vx_assert_placed(&scene, 0, 0, 0, 10, -2, 0);
    vx_assert_placed(&scene, 0, 1, 0, 5, 1, 1);
}

Test(gltf_geometry, warns_of_a_corner_that_is_not_finite)
{
    static const float last_values[] = {3, NAN, -INFINITY};
    for (size_t i = 0; i < VX_COUNT(last_values); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        const float corners[] = {1, 0, 0, 0, 2, 0, 0, 0, last_values[i]};
        vx_test_placed_model(
            ctx, vx_test_glb(ctx,
                             "'meshes':[{'primitives':[{'attributes':{'POSITION':0}}]}],"
                             "'accessors':[{'bufferView':0,'componentType':5126,'count':3,"
                             "'type':'VEC3'}],'bufferViews':[{'buffer':0,'byteLength':36}]",
                             corners, sizeof corners));
        cr_assert_eq(vx_test_warned(ctx, VX_W_INVALID_GEOMETRY), i > 0);
    }
}

Test(gltf_geometry, chooses_what_to_show)
{
#define TWO_NODES "'nodes':[{'mesh':0},{'mesh':0,'translation':[4,0,0]}]"
    static const struct {
        const char *members;
        size_t copies;
        double x;
    } cases[] = {
        {TWO_NODES ",'scenes':[{'nodes':[0]},{'nodes':[1]}],'scene':1", 1, 5},
        {TWO_NODES ",'scenes':[{'nodes':[0]},{'nodes':[1]}]", 1, 1},
        {TWO_NODES, 2, 1},
        {"'nodes':[]", 1, 1},
        {"'nodes':[{'children':[1],'extensions':{'KHR_node_visibility':{'visible':false}}},"
         "{'mesh':0},{'mesh':0,'translation':[6,0,0]}]",
         1, 7},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_scene scene = triangle_with(vx_test_ctx(), cases[i].members);
        cr_assert_eq(scene.draws.items[0].placement_count, cases[i].copies);
        vx_assert_placed(&scene, 0, 0, 0, cases[i].x, 0, 0);
    }
}

Test(gltf_geometry, has_every_mode)
{
    static const uint64_t primitives[] = {3, 1, 3, 2, 1, 1, 1};
    static const enum vx_topology topologies[] = {
        VX_POINT_LIST,    VX_LINE_LIST,      VX_LINE_LOOP,   VX_LINE_STRIP,
        VX_TRIANGLE_LIST, VX_TRIANGLE_STRIP, VX_TRIANGLE_FAN};
    for (int mode = 0; mode < 7; mode++) {
        char members[100];
        snprintf(members, sizeof members,
                 "'meshes':[{'primitives':[{'mode':%d,'attributes':{'POSITION':0}}]}]", mode);
        struct vx_scene scene = triangle_with(vx_test_ctx(), members);
        cr_assert_eq(scene.draws.items[0].topology, topologies[mode]);
        cr_assert_eq(scene.draws.items[0].primitives, primitives[mode]);
    }
}

Test(gltf_geometry, instances_apply_before_their_node)
{
    struct vx_scene scene = triangle_with(
        vx_test_ctx(), "'nodes':[{'mesh':0,'scale':[10,10,10],'extensions':{"
                       "'EXT_mesh_gpu_instancing':{'attributes':{'TRANSLATION':0,'SCALE':0}}}}]");
    cr_assert_eq(scene.draws.items[0].placement_count, 3);
    vx_assert_placed(&scene, 0, 1, 1, 0, 10 * (2 * 2 + 2), 0);
    vx_assert_placed(&scene, 0, 2, 2, 0, 0, 10 * (3 * 3 + 3));
}

Test(gltf_geometry, sparse_values_overlay_quantized_ones)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const int16_t data[] = {32767,          0, 0, 0,    0, -32768, 0, 0, 0, 0, 1, 0,
                            /* sparse */ 2, 0, 0, 32767};
    struct vx_scene scene = vx_test_placed_model(
        ctx, vx_test_glb(ctx,
                         "'meshes':[{'primitives':[{'attributes':{'POSITION':0}}]}],"
                         "'bufferViews':[{'buffer':0,'byteLength':24,'byteStride':8},"
                         "{'buffer':0,'byteOffset':24,'byteLength':8}],"
                         "'accessors':[{'bufferView':0,'componentType':5122,'normalized':true,"
                         "'type':'VEC3','count':3,'sparse':{'count':1,"
                         "'indices':{'bufferView':1,'componentType':5123},"
                         "'values':{'bufferView':1,'byteOffset':2}}}]",
                         data, sizeof data));
    vx_assert_placed(&scene, 0, 0, 0, 1, 0, 0);
    vx_assert_placed(&scene, 0, 0, 1, 0, -1, 0);
    vx_assert_placed(&scene, 0, 0, 2, 0, 0, 1);
}

Test(gltf_geometry, a_nodes_morph_weights_override_its_meshs)
{
    struct vx_scene scene = triangle_with(
        vx_test_ctx(), "'nodes':[{'mesh':0},{'mesh':0,'weights':[0,-2]}],"
                       "'meshes':[{'weights':[0.5,0.25],'primitives':[{'attributes':{'POSITION':0},"
                       "'targets':[{'POSITION':0},{'POSITION':0}]}]}]");
    vx_assert_placed(&scene, 0, 0, 1, 0, 2 * 1.75, 0);
    vx_assert_placed(&scene, 1, 0, 1, 0, -2, 0);
}

/* The root joint lifts by 7 in z, and the second also turns a quarter about x. The last vertex is
 * morphed to (0, 2, 0) and has a weight of 1 on both. The mesh's own node is far away. */
Test(gltf_geometry, a_skin_poses_the_morphed_mesh)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene =
        vx_test_placed_model(ctx, vx_test_file(ctx, "tests/fixtures/gltf/skinned.glb"));
    vx_assert_placed(&scene, 0, 0, 0, 0, 0, 7);
    vx_assert_placed(&scene, 0, 0, 1, 1, 0, 7);
    vx_assert_placed(&scene, 0, 0, 2, 0, 1, 8);
    vx_assert_attribute(&scene, 0, VX_NORMAL, 0, (float[]){0, 0, 1}, 3, 1e-6f);
    vx_assert_attribute(&scene, 0, VX_NORMAL, 1, (float[]){0, -1, 0}, 3, 1e-6f);
    cr_assert_not(scene.draws.items[0].clockwise);
}

Test(gltf_geometry, a_second_set_of_joints_counts_and_may_mirror)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const float data[] = {1, 2, 3, /* joints */ 0, 0, 0, 0, 1, 0, 0, 0, /* weights */ 3, 0, 0, 0};
    struct vx_scene scene = vx_test_placed_model(
        ctx, vx_test_glb(ctx,
                         "'nodes':[{'mesh':0,'skin':0},{},{'scale':[-1,1,1]}],"
                         "'skins':[{'joints':[1,2]}],'meshes':[{'primitives':[{'mode':0,"
                         "'attributes':{'POSITION':0,'JOINTS_0':1,'WEIGHTS_0':2,'JOINTS_1':2,"
                         "'WEIGHTS_1':3}}]}],'bufferViews':[{'buffer':0,'byteLength':60}],"
#define ONE(offset, type) \
    "{'bufferView':0,'byteOffset':" #offset ",'componentType':5126,'type':'" type "','count':1}"
                         "'accessors':[" ONE(0, "VEC3") "," ONE(12, "VEC4") "," ONE(
                             28, "VEC4") "," ONE(44, "VEC4") "]",
                         data, sizeof data));
    vx_assert_placed(&scene, 0, 0, 0, (1 - 3) / 4.0, 2, 3);
    cr_assert(scene.draws.items[0].clockwise);
}

/* Each of `levels` nodes has the next as its child twice over, and the last has the mesh. */
static struct vx_bytes doubling_nodes(struct vx_ctx *ctx, int levels)
{
    char members[4096] = "'nodes':[";
    size_t length = strlen(members);
    for (int i = 1; i <= levels; i++)
        length +=
            snprintf(members + length, sizeof members - length, "{'children':[%d,%d]},", i, i);
    snprintf(members + length, sizeof members - length, "{'mesh':0}]");
    return vx_test_triangle_glb(ctx, members);
}

Test(gltf_geometry, limits_hold_at_their_value)
{
    static const struct {
        enum vx_limit limit;
        uint64_t needed;
    } cases[] = {{VX_LIMIT_TRIANGLES, 1024}, {VX_LIMIT_NODES, 2047}, {VX_LIMIT_NESTING, 11}};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_bytes file = doubling_nodes(ctx, 10);
        vx_test_limits(ctx)->value[cases[i].limit] = cases[i].needed;
        cr_assert_eq(vx_test_placed_model(ctx, file).draws.items[0].placement_count, 1024);
        vx_test_limits(ctx)->value[cases[i].limit]--;
        vx_assert_model_refused(ctx, file, VX_E_LIMIT_EXCEEDED, vx_limit_flag(cases[i].limit));
    }
}

Test(gltf_geometry, bombs_are_refused_before_memory_is_spent)
{
    static const char *const cases[][2] = {
        {"'nodes':[{'children':[1]},{'children':[0],'mesh':0}]", "--max-nesting"},
        {"'nodes':[{'children':[0]}],'scenes':[{'nodes':[0]}]", "--max-nesting"},
        {"'accessors':[{'componentType':5126,'type':'VEC3','count':3e9}]", "--max-triangles"},
        {"'meshes':[{'primitives':[{'attributes':{'POSITION':0},'indices':1}]}],"
         "'accessors':[{'componentType':5126,'type':'VEC3','count':3e9},{'count':3}]",
         "--max-unpacked-mb"},
    };
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t i = 0; i < VX_COUNT(cases); i++)
        vx_assert_model_refused(ctx, vx_test_triangle_glb(ctx, cases[i][0]), VX_E_LIMIT_EXCEEDED,
                                cases[i][1]);
    vx_assert_model_refused(ctx, doubling_nodes(ctx, 100), VX_E_LIMIT_EXCEEDED, "--max-triangles");
    cr_assert_lt(vx_arena_used(ctx->arena), VX_MIB);
}
