/* Each limit on what a body may unfold into, through the daemon: a body at the limit is drawn, and
 * one just past it is refused by the flag's name. */
#include "tests/support/bodies.h"
#include "tests/support/load.h"
#include "tests/support/zip.h"

#include <png.h>

#define OBJ "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
#define POSITIONS "'positions':[0,0,0, 1,0,0, 0,1,0]"

static struct vx_response render(const struct vx_daemon *daemon, struct vx_bytes body)
{
    return vx_post(daemon, "/v1/render?width=8", body);
}

/* The refusal comes first, to show that it costs the next request nothing. */
static void check_edge(const struct vx_daemon *daemon, const char *flag, struct vx_bytes within,
                       struct vx_bytes past)
{
    vx_assert_problem(render(daemon, past), VX_E_LIMIT_EXCEEDED, flag);
    vx_assert_status(render(daemon, within), 200);
}

static void finish(struct vx_daemon *daemon)
{
    cr_assert_eq(vx_daemon_metric(daemon, "vertexd_worker_restarts_total"), 0);
    vx_daemon_stop(daemon);
}

#define json(ctx, ...) vx_bytes_of(vx_test_json(ctx, __VA_ARGS__))

static const char *repeated(const char *text, size_t count)
{
    const char *all = "";
    while (count--)
        all = vx_test_format("%s%s", all, text);
    return all;
}

static struct vx_bytes padded_obj(size_t size)
{
    return vx_test_padded(vx_bytes_of(OBJ), size);
}

Test(model_limits, archives_and_gzip)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon =
        vx_daemon_start("--max-unpacked-mb=1", "--max-body-mb=2", "--max-entries=2");
    struct vx_bytes within = padded_obj(VX_MIB), past = padded_obj(VX_MIB + 1);
    check_edge(daemon, "--max-unpacked-mb", vx_test_zip(ctx, VX_TEST_BYTES("a.obj", within)),
               vx_test_zip(ctx, VX_TEST_BYTES("a.obj", past)));
    check_edge(daemon, "--max-body-mb", vx_test_gzip(ctx, padded_obj(2 * VX_MIB)),
               vx_test_gzip(ctx, padded_obj(2 * VX_MIB + 1)));
    check_edge(daemon, "--max-entries",
               vx_test_zip(ctx, VX_TEST_ENTRY("a.obj", OBJ), VX_TEST_ENTRY("b.txt", "b")),
               vx_test_zip(ctx, VX_TEST_ENTRY("a.obj", OBJ), VX_TEST_ENTRY("b.txt", "b"),
                           VX_TEST_ENTRY("c.txt", "c")));
    finish(daemon);
}

static struct vx_bytes blank_png(struct vx_ctx *ctx, uint32_t width, uint32_t height)
{
    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = PNG_FORMAT_GRAY};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *file = vx_alloc(ctx, size, 1), *texels = vx_alloc_zero(ctx, width, height);
    cr_assert(file && texels && png_image_write_to_memory(&image, file, &size, 0, texels, 0, NULL));
    return (struct vx_bytes){file, size};
}

static struct vx_bytes textured_scene(struct vx_ctx *ctx, uint32_t width, uint32_t height)
{
    return json(ctx, "{" POSITIONS ",'uvs':[0,0,1,0,0,1],'material':{'texture':{'base64':'%s'}}}",
                vx_test_base64(ctx, blank_png(ctx, width, height)));
}

/* Two faces, each with a texture 8 wide. */
static struct vx_bytes textured_model(struct vx_ctx *ctx, uint32_t first, uint32_t second)
{
    struct vx_bytes pictures[] = {blank_png(ctx, 8, first), blank_png(ctx, 8, second)};
    return vx_test_zip(ctx,
                       VX_TEST_ENTRY("a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n"
                                              "vt 0 0\nvt 1 0\nvt 0 1\n"
                                              "usemtl a\nf 1/1 2/2 3/3\nusemtl b\nf 1/1 2/2 4/3\n"),
                       VX_TEST_ENTRY("a.mtl", "newmtl a\nmap_Kd a.png\nnewmtl b\nmap_Kd b.png\n"),
                       VX_TEST_BYTES("a.png", pictures[0]), VX_TEST_BYTES("b.png", pictures[1]));
}

Test(model_limits, textures)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start("--max-texture-side=16", "--max-texture-pixels=64");
    check_edge(daemon, "--max-texture-side", textured_scene(ctx, 1, 16),
               textured_scene(ctx, 1, 17));
    check_edge(daemon, "--max-texture-pixels", textured_scene(ctx, 8, 8),
               textured_scene(ctx, 13, 5));
    check_edge(daemon, "--max-texture-pixels", textured_model(ctx, 3, 5),
               textured_model(ctx, 4, 5));
    finish(daemon);
}

/* Node 0 is the root, and the mesh is one triangle. */
static struct vx_bytes gltf(struct vx_ctx *ctx, const char *nodes)
{
    static const float corners[9] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    return json(ctx,
                "{'asset':{'version':'2.0'},'scenes':[{'nodes':[0]}],'nodes':[%s],"
                "'meshes':[{'primitives':[{'attributes':{'POSITION':0}}]}],"
                "'accessors':[{'bufferView':0,'componentType':5126,'count':3,'type':'VEC3'}],"
                "'bufferViews':[{'buffer':0,'byteLength':36}],"
                "'buffers':[{'byteLength':36,'uri':'data:application/octet-stream;base64,%s'}]}",
                nodes, vx_test_base64(ctx, vx_test_copy(ctx, corners, sizeof corners)));
}

static struct vx_bytes gltf_chain(struct vx_ctx *ctx, unsigned levels)
{
    const char *parents = "";
    for (unsigned child = 1; child < levels; child++)
        parents = vx_test_format("%s{'children':[%u]},", parents, child);
    return gltf(ctx, vx_test_format("%s{'mesh':0}", parents));
}

/* Object 1 is one triangle. */
static struct vx_bytes package(struct vx_ctx *ctx, const char *prologue, const char *objects,
                               unsigned built)
{
    const char *model = vx_test_format(
        "%s<model xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02'><resources>"
        "<object id='1'><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/>"
        "<vertex x='0' y='1' z='0'/></vertices><triangles><triangle v1='0' v2='1' v3='2'/>"
        "</triangles></mesh></object>%s</resources><build><item objectid='%u'/></build></model>",
        prologue, objects, built);
    return vx_test_zip(ctx, VX_TEST_ENTRY("3D/3dmodel.model", model));
}

static const char *assembly(unsigned id, unsigned of, unsigned copies)
{
    return vx_test_format("<object id='%u'><components>%s</components></object>", id,
                          repeated(vx_test_format("<component objectid='%u'/>", of), copies));
}

/* Each level above the triangle holds `copies` of the one below. */
static struct vx_bytes component_tree(struct vx_ctx *ctx, unsigned levels, unsigned copies)
{
    const char *objects = "";
    for (unsigned id = 2; id <= levels; id++)
        objects = vx_test_format("%s%s", objects, assembly(id, id - 1, copies));
    return package(ctx, "", objects, levels);
}

static struct vx_bytes nested_json(struct vx_ctx *ctx, unsigned levels)
{
    return json(ctx, "{" POSITIONS ",'_':%s0%s}", repeated("{'a':", levels - 1),
                repeated("}", levels - 1));
}

/* <model> and <resources> are the first two levels. */
static struct vx_bytes nested_xml(struct vx_ctx *ctx, unsigned levels)
{
    return package(
        ctx, "", vx_test_format("%s%s", repeated("<a>", levels - 2), repeated("</a>", levels - 2)),
        1);
}

Test(model_limits, nesting)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start("--max-nesting=12");
    check_edge(daemon, "--max-nesting", nested_json(ctx, 12), nested_json(ctx, 13));
    check_edge(daemon, "--max-nesting", nested_xml(ctx, 12), nested_xml(ctx, 13));
    check_edge(daemon, "--max-nesting", gltf_chain(ctx, 12), gltf_chain(ctx, 13));
    check_edge(daemon, "--max-nesting", component_tree(ctx, 12, 1), component_tree(ctx, 13, 1));
    finish(daemon);
}

Test(model_limits, cycles)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    check_edge(daemon, "--max-nesting", gltf(ctx, "{'children':[1]},{'mesh':0}"),
               gltf(ctx, "{'children':[1]},{'mesh':0,'children':[0]}"));
    check_edge(daemon, "--max-nesting", component_tree(ctx, 3, 1),
               package(ctx, "", vx_test_format("%s%s", assembly(2, 3, 1), assembly(3, 2, 1)), 3));
    finish(daemon);
}

Test(model_limits, triangles_after_instancing)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start("--max-triangles=2");
    check_edge(daemon, "--max-triangles", component_tree(ctx, 2, 2), component_tree(ctx, 2, 3));
    check_edge(daemon, "--max-triangles", gltf(ctx, "{'mesh':0,'children':[1]},{'mesh':0}"),
               gltf(ctx, "{'mesh':0,'children':[1,2]},{'mesh':0},{'mesh':0}"));
    finish(daemon);
}

/* The larger tree has 16^39 leaves, so only counting without expanding can answer it. */
Test(model_limits, components_are_counted_before_they_are_placed)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    check_edge(daemon, "--max-nodes", component_tree(ctx, 3, 16), component_tree(ctx, 40, 16));
    finish(daemon);
}

Test(model_limits, xml_entities)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start("--max-xml-entities=1");
    check_edge(daemon, "--max-xml-entities",
               package(ctx, "<!DOCTYPE model [<!ENTITY a 'a'>]>", "", 1),
               package(ctx, "<!DOCTYPE model [<!ENTITY a 'a'><!ENTITY b '&a;&a;'>]>", "", 1));
    finish(daemon);
}

/* Two buffers of zeros, the first of which is drawn. */
static struct vx_bytes buffers_of(struct vx_ctx *ctx, size_t total)
{
    return json(ctx, "{'buffers':{'a':{'size':36},'b':{'size':%zu}},'positions':{'buffer':'a'}}",
                total - 36);
}

static struct vx_bytes shader_of(struct vx_ctx *ctx, int length)
{
    return json(ctx,
                "{'vertexCount':3,'shader':{'vertex':'%-*s',"
                "'fragment':'void main() { gl_FragColor = vec4(1); }'}}",
                length, "void main() { gl_Position = vec4(1); }");
}

Test(model_limits, buffers_and_shaders)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_daemon *daemon = vx_daemon_start("--max-buffers-mb=1", "--max-shader-kb=1");
    check_edge(daemon, "--max-buffers-mb", buffers_of(ctx, VX_MIB), buffers_of(ctx, VX_MIB + 1));
    check_edge(daemon, "--max-shader-kb", shader_of(ctx, 1024), shader_of(ctx, 1025));
    finish(daemon);
}
