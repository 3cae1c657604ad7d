#include "tests/unit/model/gltf/glb.h"

#include "tests/support/load.h"

struct vx_bytes vx_test_glb(struct vx_ctx *ctx, const char *members, const void *binary,
                            size_t size)
{
    const char *json = vx_test_json(
        ctx, "{%s,'asset':{'version':'2.0'},'buffers':[{'byteLength':%zu}]}   ", members, size);
    size_t length = strlen(json) / 4 * 4;

    uint32_t total = 28 + length + size;
    const uint32_t head[] = {vx_load_u32("glTF"), 2, total, length, vx_load_u32("JSON")};
    const uint32_t chunk[] = {size, vx_load_u32("BIN")};
    uint8_t *file = vx_alloc(ctx, total, 1), *at = mempcpy(file, head, sizeof head);
    at = mempcpy(at, json, length);
    at = mempcpy(at, chunk, sizeof chunk);
    memcpy(at, binary, size);
    return (struct vx_bytes){file, total};
}

struct vx_bytes vx_test_triangle_glb(struct vx_ctx *ctx, const char *members)
{
    static const float corners[] = {1, 0, 0, 0, 2, 0, 0, 0, 3};
    const char *json = vx_test_json(
        ctx,
        "%s,'nodes':[{'mesh':0}],'meshes':[{'primitives':[{'attributes':{'POSITION':0}}]}],"
        "'bufferViews':[{'buffer':0,'byteLength':36}],"
        "'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':3},"
        "{'bufferView':0,'componentType':5126,'type':'VEC2','count':3}]",
        members);
    return vx_test_glb(ctx, json, corners, sizeof corners);
}
