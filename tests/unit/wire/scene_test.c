#include "proto/scene/geometry.h"
#include "tests/support/load.h"

#include <math.h>

#define TRIANGLE "'positions':[0,0,0, 1,0,0, 0,1,0]"
#define ASSET "abcdef0123456789abcdef0123456789abcdef0123456789abcdef0123456789"

static void assert_bytes(const struct vx_scene *scene, struct vx_range range, const void *expected,
                         size_t size)
{
    cr_assert_eq(range.size, size);
    cr_assert_arr_eq(vx_range_bytes(scene, range), expected, size);
}

#define assert_values(scene, range, type, ...) \
    assert_bytes(scene, range, (const type[]){__VA_ARGS__}, sizeof((const type[]){__VA_ARGS__}))

static struct vx_range whole(const struct vx_scene *scene, const char *name)
{
    uint32_t index = vx_scene_find_buffer(scene, name);
    cr_assert_neq(index, VX_NONE);
    return (struct vx_range){index, 0, scene->buffers.items[index].size};
}

static const struct vx_attribute *attribute(const struct vx_scene *scene, enum vx_semantic semantic)
{
    const struct vx_attribute *found = vx_draw_attribute(scene->draws.items, semantic);
    cr_assert_not_null(found);
    return found;
}

Test(scene, every_form_of_data_gives_the_same_bytes)
{
    const char *forms[] = {
        "[1,-2.5,3e0]",
        "[ [1] , [[-2.5, /* , */ 3,],], [] // ]\n]",
        "{'0':1, '2':3, '1' : -2.5,}",
        "{'type':'float32','values':[1,-2.5,3]}",
        "{'values':{'0':1,'1':-2.5,'2':3}}",
        "{'base64':'AACAPwAAIMAAAEBA'}",
        "{'base64':'data:application/octet-stream;base64,AACAPwAAIMAAAEBA'}",
        "{'buffer':'b','offset':4,'size':12}",
    };
    for (size_t i = 0; i < VX_COUNT(forms); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_scene scene = vx_test_scene(
            ctx, vx_test_json(ctx,
                              "{'buffers':{'b':{'data':[9,1,-2.5,3,9]}},'vertices':%s,"
                              "'layout':'position:float32x3'}",
                              forms[i]));
        assert_values(&scene, attribute(&scene, VX_POSITION)->data, float, 1, -2.5f, 3);
    }
}

Test(scene, numbers_take_the_type_that_reads_them)
{
    struct vx_scene scene = vx_test_scene(
        vx_test_ctx(),
        "{'buffers':{'i':{'data':[0,0,1],'writes':[{'offset':0,'data':[1]}]},'unread':[2],'from':[-"
        "3,4],"
        "'to':{'size':2,'writes':[{'data':{'buffer':'from'}}]}},"
        "'indices':{'buffer':'i'},'indexFormat':'uint16','vertexBuffers':["
        "{'data':[1,-2,65504,6e-8,1.00048828125,0.1,-0,1.0015],'attributes':[{'format':'float16x4'}"
        "]},"
        "{'data':[0,255,7,8],'attributes':[{'format':'unorm8','semantic':'color'},{'format':'uint8'"
        "}]},"
        "{'data':{'buffer':'to'},'attributes':[{'format':'snorm8','semantic':'scale'}]}]}");
    assert_values(&scene, attribute(&scene, VX_POSITION)->data, uint16_t, 0x3c00, 0xc000, 0x7bff, 1,
                  0x3c00, 0x2e66, 0x8000, 0x3c02);
    assert_values(&scene, attribute(&scene, VX_COLOR)->data, uint8_t, 0, 255, 7, 8);
    assert_values(&scene, attribute(&scene, VX_SCALE)->data, int8_t, -3, 4);
    assert_values(&scene, scene.draws.items->indices, uint16_t, 1, 0, 1);
    assert_values(&scene, whole(&scene, "unread"), float, 2);
}

Test(scene, typed_indices_need_no_format)
{
    struct vx_scene scene =
        vx_test_scene(vx_test_ctx(), "{" TRIANGLE ",'indices':{'type':'uint16','values':[2,1,0]}}");
    cr_assert(scene.draws.items->index_type == VX_UINT16 && scene.draws.items->count == 3);
}

Test(scene, writes_patch_a_copy_in_order)
{
    struct vx_scene scene = vx_test_scene(
        vx_test_ctx(),
        "{'output':'b','buffers':{'a':{'data':[1,2],'usage':'static','writes':[{'data':[5]}]},"
        "'b':{'data':[7],'size':16,'usage':'stream','writes':[{'offset':4,'data':{'buffer':'a'}},"
        "{'offset':0,'data':{'buffer':'b','offset':8,'size':4}}]}}}");
    assert_values(&scene, whole(&scene, "b"), float, 2, 5, 2, 0);
    const struct vx_buffer *b = &scene.buffers.items[whole(&scene, "b").buffer];
    cr_assert_arr_eq(b->initial, ((const float[]){7, 0, 0, 0}), 16);
    cr_assert(b->usage == VX_USAGE_STREAM && b->writes.count == 2);
    cr_assert(b->writes.items[0].offset == 4 &&
              b->writes.items[0].source.buffer == whole(&scene, "a").buffer);
}

Test(scene, strides_follow_the_spelling)
{
    const struct {
        const char *layout;
        uint32_t strides[2], color_offset;
    } cases[] = {
        {"{'attributes':[{'format':'float32x2'},{'format':'unorm8x4'}]}", {12, 12}, 8},
        {"{'arrayStride':0,'attributes':[{'format':'float32x2'},{'format':'unorm8x4'}]}",
         {0, 0},
         8},
        {"[{'location':0,'size':2,'type':5126,'stride':11},{'location':1,'size':3,"
         "'type':'UNSIGNED_BYTE','normalized':true,'stride':11,'offset':8}]",
         {11, 11},
         8},
        {"[{'location':0,'size':2,'stride':0},{'location':1,'size':4,'type':'INT_2_10_10_10_REV',"
         "'stride':0,'offset':8}]",
         {8, 4},
         8},
        {"[{'location':0,'size':2},{'location':1,'size':3,'offset':8}]", {20, 20}, 8},
        {"[{'location':0,'size':2},{'location':1,'size':3,'offset':24}]", {8, 12}, 24},
        {"'position:float32x2,_:uint8,color:unorm8x3'", {12, 12}, 9},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        struct vx_scene scene = vx_test_scene(
            ctx,
            vx_test_json(ctx, "{'buffers':{'b':{'size':60}},'vertices':{'buffer':'b'},'layout':%s}",
                         cases[i].layout));
        cr_assert(attribute(&scene, VX_POSITION)->stride == cases[i].strides[0] &&
                      attribute(&scene, VX_COLOR)->stride == cases[i].strides[1] &&
                      attribute(&scene, VX_COLOR)->data.offset == cases[i].color_offset,
                  "%s", cases[i].layout);
    }
}

Test(scene, locations_give_meanings_and_leftovers_are_dropped)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene = vx_test_scene(
        ctx, "{'vertices':[1,2,3,4,5],'layout':{'attributes':[{'shaderLocation':1,'format':"
             "'float32x2'},{'shaderLocation':0,'format':'float32x2'},{'shaderLocation':5,'format':"
             "'float32'}]}}");
    cr_assert(attribute(&scene, VX_POSITION)->data.offset == 8 && attribute(&scene, VX_UV));
    cr_assert(scene.draws.items->attributes.count == 2 &&
              vx_test_warned(ctx, VX_W_UNUSED_ATTRIBUTE));

    scene = vx_test_scene(
        ctx, "{'vertices':[1,2,3],'constants':[{'shaderLocation':1,'value':[1,0,0.5]}]}");
    float color[4];
    vx_attribute_read(&scene, attribute(&scene, VX_COLOR), 0, color);
    cr_assert(color[2] == 0.5f && color[3] == 1);
}

Test(scene, shorthands_count_their_components)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene =
        vx_test_scene(ctx, "{" TRIANGLE ",'colors':[1,0,0,1, 0,1,0,1, 0,0,1,1]}");
    cr_assert_eq(attribute(&scene, VX_COLOR)->format.count, 4);
    scene = vx_test_scene(ctx, "{'positions':[[0,0],[1,0],[0,1],[1,1]],"
                               "'colors':{'type':'uint8','values':[1,0,0, 0,1,0, 0,0,1, 1,1,1]}}");
    cr_assert_eq(attribute(&scene, VX_POSITION)->format.count, 2);
    struct vx_format format = attribute(&scene, VX_COLOR)->format;
    cr_assert(format.count == 3 && format.type == VX_UINT8 && format.normalized);
    cr_assert_eq(ctx->warnings.raised, 0);
}

Test(scene, state_transform_and_material)
{
    struct vx_scene scene = vx_test_scene(
        vx_test_ctx(),
        "{'draws':[{" TRIANGLE
        ",'cullMode':'front','frontFace':'cw','depthTest':false,'blend':'add',"
        "'transform':[1,0,0,0, 0,1,0,0, 0,0,1,0, 7,0,0,1],'label':{'any':'thing'},'material':"
        "{'color':'#80000080','roughness':0.25,'texture':{'base64':'YWJj'}}},{" TRIANGLE "}]}");
    const struct vx_draw *draw = scene.draws.items;
    cr_assert(draw->cull == VX_CULL_FRONT && draw->clockwise && draw->blend == VX_BLEND_ADD);
    cr_assert(draw->depth_test == VX_DEPTH_OFF && draw->placements->m[12] == 7);
    cr_assert(draw[1].material == VX_NONE && draw[1].depth_test == VX_DEPTH_BY_CAMERA);
    const struct vx_material *material = &scene.materials.items[draw->material];
    cr_assert_float_eq(material->color[0], pow((128 / 255.0 + 0.055) / 1.055, 2.4), 1e-6);
    cr_assert_float_eq(material->color[3], 128 / 255.0, 1e-6);
    cr_assert(material->physical && material->roughness == 0.25f && material->has_color);
    cr_assert_eq(scene.images.items[material->textures[VX_SLOT_COLOR].image].bytes.size, 3);
}

Test(scene, a_client_shader_keeps_all_that_it_is_given)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes file = vx_test_file(ctx, "tests/fixtures/json/shader.json");
    struct vx_scene scene;
    vx_assert_ok(ctx, vx_test_load(ctx, file, "", &scene));
    const struct vx_shader *step = scene.draws.items[0].shader, *show = scene.draws.items[1].shader;
    cr_assert(!step->fragment && strstr(step->vertex, "#version 300 es\nin vec2"));
    cr_assert_str_eq(step->varyings.items[0], "moved");
    cr_assert(scene.buffers.items[step->capture.buffer].captured && step->capture.size == 24);
    cr_assert_eq(scene.draws.items[0].attributes.items->location, VX_NONE);
    cr_assert(step->uniforms.count == 2 && step->uniforms.items[0].values[1] == -0.25 &&
              step->uniforms.items[1].values[0] == 1);
    assert_values(&scene, show->blocks.items->data, float, 1, 1, 0.5f, 1);
    const struct vx_shader_texture *texture = show->textures.items;
    cr_assert(texture->size[0] == 2 && texture->size[2] == 1 &&
              texture->filter == VX_FILTER_LINEAR);
    cr_assert(texture->wrap[0] == VX_WRAP_MIRROR && texture->wrap[1] == VX_WRAP_CLAMP);
    assert_values(&scene, texture->texels, uint8_t, 255, 0, 0, 255, 0, 0, 255, 255);
    cr_assert_eq(ctx->warnings.raised, 0);

    cr_assert_not(vx_load(ctx, &(struct vx_source){.body = file}, &scene));
    vx_assert_error(ctx, VX_E_SHADERS_DISABLED, "--shaders=false");
}

static bool find_asset(void *bytes, const char *id, struct vx_bytes *out)
{
    *out = (struct vx_bytes){bytes, 48};
    return strcmp(id, ASSET) == 0;
}

Test(scene, assets_are_borrowed_once)
{
    struct vx_ctx *ctx = vx_test_ctx();
    float bytes[12] = {0};
    const char *draw = "{'positions':{'asset':'" ASSET "','offset':12}}";
    struct vx_source source = {.body =
                                   vx_bytes_of(vx_test_json(ctx, "{'draws':[%s,%s]}", draw, draw)),
                               .find_asset = find_asset,
                               .user = bytes};
    struct vx_scene scene;
    vx_assert_ok(ctx, vx_load(ctx, &source, &scene));
    cr_assert(scene.uses_assets && scene.buffers.count == 1 && scene.draws.items[1].count == 3);
    cr_assert_eq(vx_range_bytes(&scene, attribute(&scene, VX_POSITION)->data),
                 (uint8_t *)&bytes[3]);
}

Test(scene, the_query_can_ask_a_scene_without_draws_for_a_buffer)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes body = vx_bytes_of(vx_test_json(ctx, "{'buffers':{'b':[1]}}"));
    struct vx_scene scene;
    vx_assert_ok(ctx, vx_test_load(ctx, body, "output=b", &scene));
    cr_assert_null(scene.options.output);
    cr_assert_not(vx_test_load(ctx, body, "", &scene));
    vx_assert_error(ctx, VX_E_NO_GEOMETRY, "positions");
}
