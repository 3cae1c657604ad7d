#include "proto/model/gltf/material.h"

#include "proto/model/gltf/texture.h"

#include <math.h>

#define DIELECTRIC_SPECULAR 0.04f

/* A material while it is put together. */
struct reading {
    struct vx_gltf *gltf;
    struct vx_gltf_material *source;
    struct vx_material material;
    bool lost[VX_SLOT_COUNT]; /* the file names a texture that cannot be had */
};

static float saturate(double value)
{
    return (float)fmin(fmax(value, 0), 1);
}

static float read_share(const cJSON *json, const char *key, double fallback)
{
    return saturate(vx_gltf_number(json, key, fallback));
}

static void read_color(const cJSON *json, const char *key, double fallback, float *out,
                       size_t count)
{
    double color[4] = {fallback, fallback, fallback, fallback};
    vx_gltf_numbers(json, key, color, count);
    for (size_t i = 0; i < count; i++)
        out[i] = (float)fmax(color[i], 0);
}

static float brightest(const float color[3])
{
    return fmaxf(color[0], fmaxf(color[1], color[2]));
}

static bool has_texture(const struct reading *reading, enum vx_slot slot)
{
    return reading->material.textures[slot].image != VX_NONE;
}

static bool read_slot(struct reading *reading, enum vx_slot slot, const cJSON *json,
                      const char *key)
{
    const cJSON *info = vx_gltf_member(json, key);
    if (!vx_gltf_read_texture(reading->gltf, reading->source, info,
                              &reading->material.textures[slot]))
        return false;
    reading->lost[slot] = info && !has_texture(reading, slot);
    return true;
}

static bool read_metallic_roughness(struct reading *reading)
{
    struct vx_material *material = &reading->material;
    const cJSON *json = vx_gltf_member(reading->source->json, "pbrMetallicRoughness");
    read_color(json, "baseColorFactor", 1, material->color, 4);
    material->metallic = read_share(json, "metallicFactor", 1);
    material->roughness = read_share(json, "roughnessFactor", 1);
    return read_slot(reading, VX_SLOT_COLOR, json, "baseColorTexture") &&
           (material->unlit ||
            read_slot(reading, VX_SLOT_METALLIC_ROUGHNESS, json, "metallicRoughnessTexture"));
}

/* Finds the metalness m and base colour b that give the same diffuse and specular colours:
 * diffuse = b (1 - 0.04)(1 - m) and specular = 0.04 (1 - m) + b m, a quadratic in m. */
static void solve_metalness(struct vx_material *material, const float specular[3])
{
    const float f0 = DIELECTRIC_SPECULAR;
    float shine = saturate(brightest(specular));
    if (shine <= f0)
        return;
    float diffuse_share = (1 - shine) / (1 - f0);
    float linear = brightest(material->color) * diffuse_share + shine - 2 * f0;
    material->metallic =
        saturate((sqrtf(linear * linear + 4 * f0 * (shine - f0)) - linear) / (2 * f0));
    /* The two equations add up to b. */
    for (int i = 0; i < 3; i++)
        material->color[i] = saturate(material->color[i] * diffuse_share + specular[i] -
                                      f0 * (1 - material->metallic));
}

static bool read_specular_glossiness(struct reading *reading, const cJSON *json)
{
    struct vx_material *material = &reading->material;
    float specular[3], glossiness = read_share(json, "glossinessFactor", 1);
    read_color(json, "diffuseFactor", 1, material->color, 4);
    read_color(json, "specularFactor", 1, specular, 3);
    if (!read_slot(reading, VX_SLOT_COLOR, json, "diffuseTexture"))
        return false;

    /* The map's channels fit no slot, so its glossiness is taken to be middling. */
    bool mapped = vx_gltf_member(json, "specularGlossinessTexture") != NULL;
    material->roughness = 1 - glossiness * (mapped ? 0.5f : 1);
    if (vx_gltf_member(json, "diffuseTexture"))
        return true;
    if (!mapped) {
        solve_metalness(material, specular);
    } else if (brightest(material->color) < DIELECTRIC_SPECULAR) {
        /* All its colour is in the specular map: a metal. */
        material->metallic = 1;
        memcpy(material->color, specular, sizeof specular);
        return read_slot(reading, VX_SLOT_COLOR, json, "specularGlossinessTexture");
    }
    return true;
}

static bool read_surface_maps(struct reading *reading)
{
    struct vx_material *material = &reading->material;
    const cJSON *json = reading->source->json;
    material->normal_scale =
        (float)vx_gltf_number(vx_gltf_member(json, "normalTexture"), "scale", 1);
    material->occlusion_strength =
        read_share(vx_gltf_member(json, "occlusionTexture"), "strength", 1);

    double strength = vx_gltf_number(vx_gltf_extension(json, "KHR_materials_emissive_strength"),
                                     "emissiveStrength", 1);
    read_color(json, "emissiveFactor", 0, material->emissive, 3);
    for (int i = 0; i < 3; i++)
        material->emissive[i] = (float)fmin(material->emissive[i] * fmax(strength, 0), 1e6);

    /* In order of how much each shows, since only two UV sets find a place. */
    return (brightest(material->emissive) == 0 ||
            read_slot(reading, VX_SLOT_EMISSIVE, json, "emissiveTexture")) &&
           read_slot(reading, VX_SLOT_NORMAL, json, "normalTexture") &&
           read_slot(reading, VX_SLOT_OCCLUSION, json, "occlusionTexture");
}

static void read_transmission(struct reading *reading)
{
    struct vx_gltf_material *source = reading->source;
    struct vx_material *material = &reading->material;
    const cJSON *json = vx_gltf_extension(source->json, "KHR_materials_transmission");
    material->transmission = read_share(json, "transmissionFactor", 0);
    /* A map makes parts clear and parts solid; halfway keeps both believable. */
    if (vx_gltf_member(json, "transmissionTexture"))
        material->transmission *= 0.5f;
    if (!has_texture(reading, VX_SLOT_METALLIC_ROUGHNESS))
        material->transmission *= 1 - material->metallic;

    const cJSON *volume = vx_gltf_extension(source->json, "KHR_materials_volume");
    double thickness = vx_gltf_number(volume, "thicknessFactor", 0);
    double distance = vx_gltf_number(volume, "attenuationDistance", 0);
    if (vx_gltf_member(volume, "thicknessTexture"))
        thickness *= 0.5;
    source->absorbs = material->transmission > 0 && thickness > 0 && distance > 0;
    float color[3];
    read_color(volume, "attenuationColor", 1, color, 3);
    for (int i = 0; source->absorbs && i < 3; i++)
        source->volume_tint[i] = pow(saturate(color[i]), thickness / distance);
}

/* Velvet is a dark base under a coloured sheen. Without some of that colour it would be black. */
static void fold_in_sheen(struct reading *reading)
{
    const float share_reflected = 0.2f;
    struct vx_material *material = &reading->material;
    const cJSON *json = vx_gltf_extension(reading->source->json, "KHR_materials_sheen");
    if (!json || has_texture(reading, VX_SLOT_COLOR) || vx_gltf_member(json, "sheenColorTexture"))
        return;
    float sheen[3];
    read_color(json, "sheenColorFactor", 0, sheen, 3);
    float base_left = 1 - share_reflected * saturate(brightest(sheen));
    for (int i = 0; i < 3; i++)
        material->color[i] = material->color[i] * base_left + share_reflected * saturate(sheen[i]);
}

/* Factors that scale a map are usually 1. Alone, they would give a glowing or all-metal model. */
static void make_up_for_lost_textures(struct reading *reading)
{
    struct vx_material *material = &reading->material;
    const float *color = material->color;
    if (reading->lost[VX_SLOT_COLOR] && color[0] == 1 && color[1] == 1 && color[2] == 1 &&
        color[3] == 1)
        material->has_color = false;
    if (reading->lost[VX_SLOT_METALLIC_ROUGHNESS]) {
        material->metallic = 0;
        material->roughness *= 0.6f;
    }
    if (reading->lost[VX_SLOT_EMISSIVE])
        memset(material->emissive, 0, sizeof material->emissive);
}

static void read_alpha(const cJSON *json, struct vx_material *material)
{
    const char *mode = vx_gltf_text(json, "alphaMode", "OPAQUE");
    material->alpha_mode = strcmp(mode, "BLEND") == 0  ? VX_ALPHA_BLEND
                           : strcmp(mode, "MASK") == 0 ? VX_ALPHA_MASK
                                                       : VX_ALPHA_OPAQUE;
    material->alpha_cutoff = (float)vx_gltf_number(json, "alphaCutoff", 0.5);
    material->color[3] = material->alpha_mode == VX_ALPHA_OPAQUE ? 1 : saturate(material->color[3]);
}

static void warn_of_extensions(struct vx_ctx *ctx, const cJSON *json)
{
    static const char *const understood[] = {
        "KHR_materials_unlit",  "KHR_materials_emissive_strength",     "KHR_materials_transmission",
        "KHR_materials_volume", "KHR_materials_pbrSpecularGlossiness", NULL};
    const cJSON *extensions = vx_gltf_member(json, "extensions"), *extension;
    cJSON_ArrayForEach (extension, extensions)
        if (extension->string && vx_gltf_choice(extension->string, understood) < 0)
            vx_warn(ctx, VX_W_UNSUPPORTED_FEATURE,
                    "the material extension %.100s is not supported; the base material is drawn",
                    extension->string);
}

static bool load(struct vx_gltf *gltf, struct vx_gltf_material *source)
{
    const cJSON *json = source->json;
    source->uv_sets[0] = source->uv_sets[1] = VX_NONE;
    source->double_sided = vx_gltf_flag(json, "doubleSided");

    struct reading reading = {.gltf = gltf, .source = source, .material = vx_material_default()};
    struct vx_material *material = &reading.material;
    material->has_color = material->physical = true;
    material->unlit = vx_gltf_extension(json, "KHR_materials_unlit") != NULL;

    /* Where an exporter wrote both models, its own conversion is better than ours. */
    const cJSON *glossy = vx_gltf_extension(json, "KHR_materials_pbrSpecularGlossiness");
    if (vx_gltf_member(vx_gltf_member(json, "pbrMetallicRoughness"), "metallicRoughnessTexture"))
        glossy = NULL;
    if (!(glossy ? read_specular_glossiness(&reading, glossy)
                 : read_metallic_roughness(&reading)) ||
        (!material->unlit && !read_surface_maps(&reading)))
        return false;
    read_alpha(json, material);
    make_up_for_lost_textures(&reading);
    if (!material->unlit) {
        read_transmission(&reading);
        fold_in_sheen(&reading);
    }
    warn_of_extensions(gltf->ctx, json);
    return vx_scene_add_material(gltf->ctx, gltf->scene, material, &source->in_scene);
}

bool vx_gltf_material(struct vx_gltf *gltf, uint32_t index, const struct vx_gltf_material **out)
{
    *out = NULL;
    if (index >= gltf->materials.count) {
        if (index != VX_NONE)
            vx_warn(gltf->ctx, VX_W_MISSING_MATERIAL, "the glTF has no material %u", index);
        return true;
    }
    struct vx_gltf_material *material = &gltf->materials.items[index];
    if (!material->loaded)
        material->loaded = load(gltf, material);
    *out = material;
    return material->loaded;
}

bool vx_gltf_place_material(struct vx_gltf *gltf, const struct vx_gltf_material *material,
                            const struct vx_matrix *placement, uint32_t *in_scene)
{
    *in_scene = material->in_scene;
    if (!material->absorbs)
        return true;
    struct vx_material tinted = gltf->scene->materials.items[material->in_scene];
    double scale = cbrt(fabs(vx_matrix_determinant(placement)));
    for (int i = 0; i < 3; i++)
        tinted.color[i] *=
            1 - tinted.transmission * (1 - saturate(pow(material->volume_tint[i], scale)));
    return vx_scene_add_material(gltf->ctx, gltf->scene, &tinted, in_scene);
}
