#include "tests/support/load.h"
#include "tests/unit/model/gltf/glb.h"

static const char quads[] = "tests/fixtures/gltf/quads.gltf";

Test(gltf_file, is_told_from_a_scene)
{
    static const struct {
        const char *text;
        bool is_gltf;
    } cases[] = {
        {"{\"asset\":{\"version\":\"2.0\"}}", true},
        {"\xEF\xBB\xBF /* \" */ {\"extras\":{\"draws\":\"}\\\"\\\\\"}, \"asset\" : {}}", true},
        {"{\"buffers\":{\"a\":{\"data\":{\"asset\":\"ab\"}}},\"width\":4}", false},
        {"{\"label\":\"accessors\",\"positions\":[0,0,0]}", false},
        {"{\"_note\":{\"asset\":{}}}", false},
        {"[{\"asset\":{}}]", false},
        {"{\"asset", false},
    };
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t i = 0; i < VX_COUNT(cases); i++)
        cr_assert_eq(vx_is_gltf(vx_test_copy(ctx, cases[i].text, strlen(cases[i].text))),
                     cases[i].is_gltf, "%s", cases[i].text);
    cr_assert_not(vx_is_glb(vx_bytes_of("glTF is a format")));
}

Test(gltf_file, reads_data_uris_in_any_text_encoding)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes plain = vx_test_file(ctx, quads);
    const struct vx_bytes files[] = {
        plain, vx_test_widen(ctx, vx_copy_text(ctx, plain.data, plain.size), 2, false, true),
        vx_test_edit(ctx, plain, "{", "\xEF\xBB\xBF\r\n{")};
    for (size_t i = 0; i < VX_COUNT(files); i++) {
        struct vx_scene scene = vx_test_placed_model(ctx, files[i]);
        cr_assert_str_eq(scene.unit, "m");
        cr_assert_eq(scene.draws.items[0].primitives, 2);
        vx_assert_placed(&scene, 0, 1, 2, -3, 1, 0);
        vx_assert_attribute(&scene, 0, VX_UV, 1, (float[]){1, 1}, 2, 0);
        cr_assert(vx_bytes_start_with(scene.images.items[0].bytes, "\x89PNG"));
    }
    cr_assert_eq(ctx->warnings.raised, 0);
}

Test(gltf_file, borrows_only_the_views_in_use)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes file = vx_test_triangle_glb(
        ctx, "'bufferViews':[{'buffer':0,'byteLength':36},{'buffer':9,'byteLength':4}],"
             "'meshes':[{'primitives':[{'attributes':{'POSITION':0,'NORMAL':0,'TEXCOORD_0':1}}]}]");
    struct vx_scene scene = vx_test_placed_model(ctx, file);
    cr_assert_eq(scene.buffers.count, 1);
    cr_assert_eq(scene.buffers.items[0].bytes, file.data + file.size - 36);
    cr_assert_eq(scene.draws.items[0].attributes.count, 2);
    cr_assert_eq(scene.draws.items[0].material, VX_NONE);
}

Test(gltf_file, finds_side_files_or_says_to_send_them)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes model =
        vx_test_triangle_glb(ctx, "'buffers':[{'uri':'data/my%20mesh.bin','byteLength':36}]");
    vx_assert_model_refused(ctx, model, VX_E_BAD_MODEL, "ZIP");

    const float corners[9] = {[8] = 9};
    struct vx_files *files = vx_files_create(ctx);
    struct vx_scene scene = {0};
    vx_assert_ok(ctx, vx_files_add(ctx, files, vx_bytes_of("a/model.glb"), model) &&
                          vx_files_add(ctx, files, vx_bytes_of("a/data/my mesh.bin"),
                                       vx_test_copy(ctx, corners, sizeof corners)) &&
                          vx_read_model_among(ctx, files, NULL, &scene));
    vx_assert_placed(&scene, 0, 0, 2, 0, 0, 9);
}

Test(gltf_file, refuses_a_cut_glb_but_not_trailing_bytes)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes file = vx_test_triangle_glb(ctx, "'scene':0");
    for (size_t size = 4; size < file.size; size++)
        vx_assert_model_refused(ctx, vx_test_copy(ctx, file.data, size), VX_E_BAD_MODEL, "cut off");
    uint8_t *longer = vx_alloc(ctx, file.size + 20, 1);
    memset(mempcpy(longer, file.data, file.size), 'x', 20);
    struct vx_scene scene = vx_test_placed_model(ctx, (struct vx_bytes){longer, file.size + 20});
    vx_assert_placed(&scene, 0, 0, 2, 0, 0, 3);
}

Test(gltf_file, names_what_is_wrong)
{
#define POSITIONS(members) \
    "'accessors':[{" members ",'componentType':5126,'type':'VEC3','count':3}]"
    static const char *const cases[][2] = {
        {POSITIONS("'bufferView':0,'byteOffset':4"), "past the end"},
        {POSITIONS("'bufferView':0,'byteOffset':-4"), "past the end"},
        {POSITIONS("'bufferView':3"), "bufferView 3"},
        {POSITIONS("'bufferView':0,'type':'VEC2'"), "VEC3"},
        {POSITIONS("'bufferView':0,'componentType':7"), "componentType"},
        {POSITIONS("'sparse':{'count':1,'values':{'bufferView':0},"
                   "'indices':{'bufferView':0,'componentType':5125}}"),
         "sparse index"},
        {POSITIONS("'name':'a'") ",'extensionsRequired':['ACME_squeeze']", "ACME_squeeze"},
        {"'bufferViews':[{'buffer':0,'byteLength':37}]", "cut off"},
        {"'bufferViews':[{'buffer':0,'byteLength':36,'byteStride':8}]", "byteStride"},
        {"'buffers':[{'uri':'data:,plain'}]", "base64"},
        {"'nodes':[{'mesh':1}]", "mesh 1"},
        {"'nodes':[{'mesh':0,'children':[5]}]", "node 5"},
        {"'meshes':[{'primitives':[{'mode':7}]}]", "mode"},
        {"'meshes':[{'primitives':[{'attributes':{'POSITION':0},'indices':0}]}]", "integer"},
        {"'meshes':{'old':{}}", "glTF 1.0"},
        {"'asset':{'version':'3.0'}", "glTF 3.0"},
    };
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t i = 0; i < VX_COUNT(cases); i++)
        vx_assert_model_refused(ctx, vx_test_triangle_glb(ctx, cases[i][0]), VX_E_BAD_MODEL,
                                cases[i][1]);
}

Test(gltf_file, draws_past_a_required_extension_that_leaves_geometry_alone)
{
    struct vx_ctx *ctx = vx_test_ctx();
    vx_test_placed_model(ctx, vx_test_triangle_glb(ctx, "'extensionsRequired':['ACME_sound']"));
    cr_assert(vx_test_warned(ctx, VX_W_UNSUPPORTED_FEATURE));
}
