#include "tests/unit/model/gltf/glb.h"

#include <stdio.h>

/* Textures: 0 is plain, 1 missing, 2 only KTX2, 3 WebP, 4 KTX2 with a fallback, 5 damaged. The
 * reader does not decode pictures, so they hold the words "png" and "web". */
static struct vx_scene with_material(struct vx_ctx *ctx, const char *material)
{
    char members[4096];
    snprintf(members, sizeof members,
             "'materials':[{%s}],'nodes':[{'mesh':0,'scale':[2,2,2]}],"
             "'meshes':[{'primitives':[{'material':0,"
             "'attributes':{'POSITION':0,'TEXCOORD_2':1,'TEXCOORD_5':0}}]}],"
             "'samplers':[{'wrapS':33648,'wrapT':33071,'magFilter':9728}],"
             "'images':[{'uri':'data:image/png;base64,cG5n'},{'uri':'http://example.com/a.png'},"
             "{'uri':'data:;base64,d2Vi'},{'uri':'data:;base64,?!'}],"
             "'textures':[{'source':0,'sampler':0},{'source':1},"
             "{'extensions':{'KHR_texture_basisu':{'source':2}}},"
             "{'source':0,'extensions':{'EXT_texture_webp':{'source':2}}},"
             "{'source':0,'extensions':{'KHR_texture_basisu':{'source':2}}},{'source':3}]",
             material);
    return vx_test_placed_model(ctx, vx_test_triangle_glb(ctx, members));
}

static const struct vx_material *drawn(const struct vx_scene *scene)
{
    return &scene->materials.items[scene->draws.items[0].material];
}

static void assert_floats(const float *actual, const float *expected, size_t count)
{
    for (size_t i = 0; i < count; i++)
        cr_assert_float_eq(actual[i], expected[i], 1e-4, "[%zu] is %g, not %g", i, actual[i],
                           expected[i]);
}

Test(gltf_material, defaults_are_the_specifications)
{
    struct vx_scene scene = with_material(vx_test_ctx(), "");
    const struct vx_material *material = drawn(&scene);
    cr_assert(material->has_color && material->physical && !material->unlit);
    cr_assert(material->metallic == 1 && material->roughness == 1);
    cr_assert_eq(material->alpha_mode, VX_ALPHA_OPAQUE);
    cr_assert_eq(scene.draws.items[0].cull, VX_CULL_BACK);
}

Test(gltf_material, reads_factors)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene = with_material(
        ctx, "'doubleSided':true,'alphaMode':'MASK','alphaCutoff':0.25,'emissiveFactor':[1,0.5,0],"
             "'pbrMetallicRoughness':{'baseColorFactor':[0.1,0.2,0.3,0.4],'metallicFactor':0.5},"
             "'extensions':{'KHR_materials_emissive_strength':{'emissiveStrength':4}}");
    const struct vx_material *material = drawn(&scene);
    assert_floats(material->color, (float[]){0.1f, 0.2f, 0.3f, 0.4f}, 4);
    assert_floats(material->emissive, (float[]){4, 2, 0}, 3);
    cr_assert(material->alpha_mode == VX_ALPHA_MASK && material->alpha_cutoff == 0.25f);
    cr_assert_eq(scene.draws.items[0].cull, VX_CULL_NONE);
    cr_assert_eq(ctx->warnings.raised, 0);
}

Test(gltf_material, maps_any_two_uv_sets_with_their_transforms)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene = with_material(
        ctx, "'pbrMetallicRoughness':{'baseColorTexture':{'index':0,'texCoord':1,'extensions':{"
             "'KHR_texture_transform':{'texCoord':5,'offset':[7,8],'scale':[2,3],"
             "'rotation':1.5707963}}}},'normalTexture':{'index':3,'texCoord':2,'scale':-2},"
             "'occlusionTexture':{'index':0}");
    const struct vx_texture *textures = drawn(&scene)->textures, *color = &textures[VX_SLOT_COLOR];
    assert_floats(color->transform, (float[]){0, -2, 3, 0, 7, 8}, 6);
    cr_assert(color->wrap[0] == VX_WRAP_MIRROR && color->wrap[1] == VX_WRAP_CLAMP &&
              color->nearest);
    cr_assert(color->uv_set == 0 && textures[VX_SLOT_NORMAL].uv_set == 1);
    vx_assert_attribute(&scene, 0, VX_UV, 1, (float[]){0, 2}, 2, 0);
    vx_assert_attribute(&scene, 0, VX_UV1, 2, (float[]){2, 0}, 2, 0);
    cr_assert(vx_bytes_start_with(scene.images.items[textures[VX_SLOT_NORMAL].image].bytes, "web"));
    cr_assert_eq(textures[VX_SLOT_OCCLUSION].image, VX_NONE);
    cr_assert(vx_test_warned(ctx, VX_W_UNSUPPORTED_FEATURE));
}

Test(gltf_material, a_lost_texture_costs_only_itself)
{
    static const struct {
        int texture;
        enum vx_warning warning;
    } cases[] = {{1, VX_W_MISSING_TEXTURE},
                 {2, VX_W_UNSUPPORTED_TEXTURE},
                 {5, VX_W_UNSUPPORTED_TEXTURE},
                 {99, VX_W_MISSING_TEXTURE}};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        char json[256];
        snprintf(json, sizeof json,
                 "'emissiveFactor':[1,1,1],'emissiveTexture':{'index':%d},'pbrMetallicRoughness':{"
                 "'baseColorTexture':{'index':4},'metallicRoughnessTexture':{'index':%d}}",
                 cases[i].texture, cases[i].texture);
        struct vx_scene scene = with_material(ctx, json);
        cr_assert_eq(ctx->warnings.raised, 1u << cases[i].warning);
        cr_assert_eq(ctx->error.code, VX_OK);
        cr_assert(drawn(&scene)->emissive[0] == 0 && drawn(&scene)->metallic == 0);
        cr_assert_eq(scene.images.count, 1);
        cr_assert(vx_bytes_start_with(scene.images.items[0].bytes, "png"));
    }
}

Test(gltf_material, a_volume_tints_by_its_scaled_thickness)
{
    struct vx_scene scene = with_material(
        vx_test_ctx(), "'pbrMetallicRoughness':{'metallicFactor':0},'extensions':{"
                       "'KHR_materials_transmission':{'transmissionFactor':1},"
                       "'KHR_materials_volume':{'thicknessFactor':3,'attenuationDistance':2,"
                       "'attenuationColor':[1,0.5,0]}}");
    cr_assert_eq(drawn(&scene)->transmission, 1);
    assert_floats(drawn(&scene)->color, (float[]){1, 0.125f, 0}, 3);
}

/* The extension's diffuse colour is later dimmed by 1 - specular, so that is divided out. */
Test(gltf_material, specular_glossiness_recovers_the_metal_that_it_came_from)
{
    const double base = 0.8;
    for (int quarters = 0; quarters <= 4; quarters++) {
        double metallic = quarters / 4.0, specular = 0.04 * (1 - metallic) + base * metallic;
        double diffuse = base * 0.96 * (1 - metallic) / (1 - specular);
        char json[256];
        snprintf(json, sizeof json,
                 "'extensions':{'KHR_materials_pbrSpecularGlossiness':{'glossinessFactor':0.75,"
                 "'diffuseFactor':[%.9f,0,0,1],'specularFactor':[%.9f,0,0]}}",
                 diffuse, specular);
        struct vx_scene scene = with_material(vx_test_ctx(), json);
        const struct vx_material *material = drawn(&scene);
        assert_floats((float[]){material->metallic, material->color[0], material->roughness},
                      (float[]){metallic, base, 0.25f}, 3);
    }
}

Test(gltf_material, sheen_colours_a_black_base_and_warns)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene =
        with_material(ctx, "'pbrMetallicRoughness':{'baseColorFactor':[0,0,0,1]},"
                           "'extensions':{'KHR_materials_sheen':{'sheenColorFactor':[0,0,1]}}");
    cr_assert(drawn(&scene)->color[0] == 0 && drawn(&scene)->color[2] > 0.1f);
    cr_assert(vx_test_warned(ctx, VX_W_UNSUPPORTED_FEATURE));
}

Test(gltf_material, unlit_needs_only_its_colour)
{
    struct vx_scene scene = with_material(
        vx_test_ctx(), "'normalTexture':{'index':0},'extensions':{'KHR_materials_unlit':{}}");
    cr_assert(drawn(&scene)->unlit);
    cr_assert_eq(scene.images.count, 0);
}
