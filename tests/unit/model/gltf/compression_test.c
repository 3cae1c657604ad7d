#include "proto/scene/geometry.h"
#include "proto/scene/measure.h"
#include "tests/unit/model/gltf/glb.h"

#include <meshoptimizer.h>
#include <stdio.h>

enum { VERTICES = 300, INDICES = 600 };

/* The first %s overrides members of the positions' stream. */
#define MESHOPT_JSON                                                                              \
    "'meshes':[{'primitives':[{'attributes':{'POSITION':0},'indices':1}]}],"                      \
    "'buffers':[{},{'extensions':{'EXT_meshopt_compression':{'fallback':true}}}],"                \
    "'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':300},"               \
    "{'bufferView':1,'componentType':5125,'type':'SCALAR','count':600}],"                         \
    "'bufferViews':[{'buffer':1,'extensions':{'EXT_meshopt_compression':{%s'buffer':0,"           \
    "'byteLength':%zu,'byteStride':12,'count':300,'mode':'ATTRIBUTES','filter':'EXPONENTIAL'}}}," \
    "{'buffer':1,'extensions':{'EXT_meshopt_compression':{'buffer':0,'byteOffset':%zu,"           \
    "'byteLength':%zu,'byteStride':4,'count':600,'mode':'%s'}}}]"

struct mesh {
    float positions[VERTICES][3];
    uint32_t indices[INDICES];
};

/* Positions are whole numbers, which the exponential filter keeps exactly. */
static struct mesh random_mesh(uint64_t seed)
{
    struct mesh mesh;
    for (int i = 0; i < 3 * VERTICES; i++)
        mesh.positions[i / 3][i % 3] = (float)vx_test_below(&seed, 2000) - 1000;
    for (int i = 0; i < INDICES; i++)
        mesh.indices[i] = vx_test_below(&seed, VERTICES);
    return mesh;
}

static struct vx_bytes compress(struct vx_ctx *ctx, const struct mesh *mesh, bool as_triangles,
                                const char *override)
{
    uint8_t filtered[sizeof mesh->positions], packed[16384];
    meshopt_encodeFilterExp(filtered, VERTICES, 12, 20, &mesh->positions[0][0]);
    size_t first = meshopt_encodeVertexBuffer(packed, sizeof packed, filtered, VERTICES, 12);
    size_t second = (as_triangles ? meshopt_encodeIndexBuffer : meshopt_encodeIndexSequence)(
        packed + first, sizeof packed - first, mesh->indices, INDICES);
    char json[2048];
    snprintf(json, sizeof json, MESHOPT_JSON, override, first, first, second,
             as_triangles ? "TRIANGLES" : "INDICES");
    return vx_test_glb(ctx, json, packed, first + second);
}

Test(gltf_compression, meshopt_gives_back_what_the_library_packed)
{
    for (uint64_t seed = 0; seed < 8; seed++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct mesh mesh = random_mesh(seed);
        struct vx_scene scene = vx_test_placed_model(ctx, compress(ctx, &mesh, seed % 2, ""));
        for (size_t i = 0; i < VERTICES; i++)
            vx_assert_attribute(&scene, 0, VX_POSITION, i, mesh.positions[i], 3, 0);
        /* The triangle codec may start a triangle at any of its corners. */
        const uint8_t *indices = vx_range_bytes(&scene, scene.draws.items[0].indices);
        for (size_t first = 0; first < INDICES; first += 3) {
            bool found = false;
            for (size_t turn = 0; turn < 3; turn++) {
                size_t same = 0;
                for (size_t k = 0; k < 3; k++)
                    same += vx_index_read(indices, VX_UINT32, first + k) ==
                            mesh.indices[first + (k + turn) % 3];
                found |= same == 3;
            }
            cr_assert(found);
        }
    }
}

Test(gltf_compression, meshopt_refuses_what_the_library_would_assert_on)
{
    static const char *const overrides[] = {
        "'byteStride':0,",
        "'byteStride':6,",
        "'byteStride':260,",
        "'filter':'QUATERNION',",
        "'filter':'OCTAHEDRAL',",
        "'filter':'COLOR',",
        "'filter':'NEW',",
        "'mode':'INDICES',",
        "'mode':'TRIANGLES','filter':'NONE','byteStride':4,'count':4,",
        "'byteLength':40,"};
    struct vx_ctx *ctx = vx_test_ctx();
    struct mesh mesh = random_mesh(1);
    for (size_t i = 0; i < VX_COUNT(overrides); i++)
        vx_assert_model_refused(ctx, compress(ctx, &mesh, true, overrides[i]), VX_E_BAD_MODEL,
                                "meshopt");
    vx_assert_model_refused(ctx, compress(ctx, &mesh, true, "'count':1e12,"), VX_E_LIMIT_EXCEEDED,
                            "--max-unpacked-mb");
}

/* meshoptimizer 1.3 packed these formulas as version 1, and used all three kinds of channel. */
Test(gltf_compression, meshopt_version_1_and_the_colour_filter)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene =
        vx_test_placed_model(ctx, vx_test_file(ctx, "tests/fixtures/gltf/meshopt_khr.glb"));
    for (int i = 0; i < VERTICES; i++) {
        float share = (float)i / 299;
        vx_assert_attribute(&scene, 0, VX_POSITION, i,
                            (float[]){i / 4.0f, i * i % 17, i % 3 ? -1.5f : 1.5f}, 3, 0);
        vx_assert_attribute(&scene, 0, VX_UV, i,
                            (float[]){i * 200 / 65535.0f, i * 7919 % 65536 / 65535.0f}, 2, 1e-6f);
        vx_assert_attribute(&scene, 0, VX_COLOR, i, (float[]){share, 0.5f, 1 - share, 1}, 4,
                            2.5f / 255);
    }
}

/* Draco 1.5 packed a tetrahedron with legs of 4, 3 and 2, each corner coloured by its axis. */
Test(gltf_compression, draco_gives_the_shape_and_its_colours)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene =
        vx_test_placed_model(ctx, vx_test_file(ctx, "tests/fixtures/gltf/draco.glb"));
    struct vx_measures measures;
    vx_assert_ok(ctx, vx_scene_measure(ctx, &scene, &measures));
    cr_assert(measures.closed);
    cr_assert_float_eq(measures.volume, 4 * 3 * 2 / 6.0, 0.01);
    for (size_t i = 0; i < 4; i++) {
        float at[4];
        vx_attribute_read(&scene, vx_draw_attribute(scene.draws.items, VX_POSITION), i, at);
        vx_assert_attribute(&scene, 0, VX_COLOR, i, (float[]){at[0] / 4, at[1] / 3, at[2] / 2}, 3,
                            0.001f);
    }
}

Test(gltf_compression, draco_is_held_to_its_own_counts_and_may_be_damaged)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes file = vx_test_file(ctx, "tests/fixtures/gltf/draco.glb");
    vx_assert_model_refused(ctx, vx_test_edit(ctx, file, "DRACO", "DRAKE"), VX_E_BAD_MODEL,
                            "Draco");
    vx_assert_model_refused(ctx,
                            vx_test_edit(ctx, file, "0,\"COLOR_0\":1}}}", "7,\"COLOR_0\":1}}}"),
                            VX_E_BAD_MODEL, "Draco");
    vx_test_limits(ctx)->value[VX_LIMIT_TRIANGLES] = 3;
    struct vx_scene scene = {0};
    struct vx_file lying = {"", vx_test_edit(ctx, file, "\"count\":12", "\"count\": 3"), NULL};
    cr_assert_not(vx_read_gltf(ctx, &lying, &scene));
    vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-triangles");
}
