#include "proto/base/srgb.h"
#include "proto/model/assimp/import.h"

#include <assimp/material.h>

/* A material while it is put together. */
struct reading {
    struct vx_import *import;
    const struct aiMaterial *source;
    struct vx_import_material *result;
    struct vx_material material;
};

/* The keys are Assimp's AI_MATKEY macros, which stand for three arguments. */
static bool read_share(const struct reading *reading, const char *key, unsigned type,
                       unsigned index, float *out)
{
    float value;
    if (aiGetMaterialFloatArray(reading->source, key, type, index, &value, NULL) !=
            aiReturn_SUCCESS ||
        isnan(value))
        return false;
    *out = fminf(fmaxf(value, 0), 1);
    return true;
}

/* These formats do not say, but their colours are picked on a screen: sRGB. */
static bool read_color(const struct reading *reading, const char *key, unsigned type,
                       unsigned index, float out[3])
{
    struct aiColor4D color;
    if (aiGetMaterialColor(reading->source, key, type, index, &color) != aiReturn_SUCCESS)
        return false;
    const float given[3] = {color.r, color.g, color.b};
    for (int i = 0; i < 3; i++)
        out[i] = vx_srgb_to_linear(fminf(fmaxf(given[i], 0), 1));
    return true;
}

static bool names_texture(const struct reading *reading, enum aiTextureType type)
{
    struct aiString name;
    return aiGetMaterialString(reading->source, AI_MATKEY_TEXTURE(type, 0), &name) ==
               aiReturn_SUCCESS &&
           name.length;
}

static enum vx_wrap read_wrap(const struct reading *reading, const char *key, unsigned type,
                              unsigned index)
{
    int mode = aiTextureMapMode_Wrap;
    aiGetMaterialIntegerArray(reading->source, key, type, index, &mode, NULL);
    return mode == aiTextureMapMode_Wrap     ? VX_WRAP_REPEAT
           : mode == aiTextureMapMode_Mirror ? VX_WRAP_MIRROR
                                             : VX_WRAP_CLAMP;
}

/* Assimp scales, turns about the picture's centre, then shifts; and its v runs upwards. */
static void read_transform(const struct reading *reading, enum aiTextureType type, float out[6])
{
    float given[5]; /* struct aiUVTransform: shift, scale, angle */
    unsigned count = VX_COUNT(given);
    memcpy(out, VX_UV_FLIPPED, sizeof VX_UV_FLIPPED);
    if (aiGetMaterialFloatArray(reading->source, AI_MATKEY_UVTRANSFORM(type, 0), given, &count) !=
            aiReturn_SUCCESS ||
        count < VX_COUNT(given) || !isnormal(given[2] * given[3]) ||
        !isfinite(given[0] + given[1] + given[4]))
        return;
    float cosine = cosf(given[4]), sine = sinf(given[4]);
    const float matrix[6] = {cosine * given[2],
                             -sine * given[2],
                             -sine * given[3],
                             -cosine * given[3],
                             given[0] + (1 - cosine + sine) / 2,
                             1 - given[1] - (1 - cosine - sine) / 2};
    memcpy(out, matrix, sizeof matrix);
}

static uint32_t claim_uv_set(struct reading *reading, enum aiTextureType type)
{
    int channel = 0;
    aiGetMaterialIntegerArray(reading->source, AI_MATKEY_UVWSRC(type, 0), &channel, NULL);
    uint32_t set = channel > 0 && channel < AI_MAX_NUMBER_OF_TEXTURECOORDS ? channel : 0;
    uint32_t *sets = reading->result->uv_sets;
    uint32_t place = sets[0] != VX_NONE && sets[0] != set;
    if (sets[place] == VX_NONE)
        sets[place] = set;
    return place;
}

/* Fills a slot from the first of two kinds of texture that the material names. */
static bool read_slot(struct reading *reading, enum vx_slot slot, enum aiTextureType preferred,
                      enum aiTextureType other)
{
    enum aiTextureType type = names_texture(reading, preferred) ? preferred : other;
    if (!names_texture(reading, type))
        return true;
    struct aiString name;
    aiGetMaterialString(reading->source, AI_MATKEY_TEXTURE(type, 0), &name);
    struct vx_texture *texture = &reading->material.textures[slot];
    if (!vx_import_image(reading->import, name.data, &texture->image))
        return false;
    if (texture->image == VX_NONE)
        return true;
    texture->uv_set = claim_uv_set(reading, type);
    texture->wrap[0] = read_wrap(reading, AI_MATKEY_MAPPINGMODE_U(type, 0));
    texture->wrap[1] = read_wrap(reading, AI_MATKEY_MAPPINGMODE_V(type, 0));
    read_transform(reading, type, texture->transform);
    return true;
}

static bool has_texture(const struct reading *reading, enum vx_slot slot)
{
    return reading->material.textures[slot].image != VX_NONE;
}

static bool is_black(const float color[3])
{
    return color[0] == 0 && color[1] == 0 && color[2] == 0;
}

/* Assimp's stand-in for no material is grey, and has a name of its own for 3DS. Exporters give
 * the usual name to coloured ones too. */
static bool is_made_up(const struct reading *reading)
{
    struct aiString name;
    float color[3] = {0, 0, 0};
    read_color(reading, AI_MATKEY_COLOR_DIFFUSE, color);
    return aiGetMaterialString(reading->source, AI_MATKEY_NAME, &name) == aiReturn_SUCCESS &&
           (strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) == 0 ||
            strcmp(name.data, "%%%DEFAULT") == 0) &&
           color[0] == color[1] && color[1] == color[2];
}

static bool read_base(struct reading *reading)
{
    struct vx_material *material = &reading->material;
    if (!read_slot(reading, VX_SLOT_COLOR, aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE))
        return false;
    /* A texture takes the colour's place, and what is left there is often black or grey. */
    material->has_color = has_texture(reading, VX_SLOT_COLOR);
    if (material->has_color || is_made_up(reading))
        return true;
    material->has_color = read_color(reading, AI_MATKEY_BASE_COLOR, material->color) ||
                          read_color(reading, AI_MATKEY_COLOR_DIFFUSE, material->color);
    if (is_black(material->color) && names_texture(reading, aiTextureType_DIFFUSE)) {
        material->has_color = false;
        material->color[0] = material->color[1] = material->color[2] = 1;
    }
    return true;
}

static bool read_emission(struct reading *reading)
{
    float *emissive = reading->material.emissive;
    if (!names_texture(reading, aiTextureType_EMISSIVE)) {
        /* A plain glow would wash out a texture, which exporters mean it to light up. */
        if (!has_texture(reading, VX_SLOT_COLOR))
            read_color(reading, AI_MATKEY_COLOR_EMISSIVE, emissive);
        return true;
    }
    if (!read_slot(reading, VX_SLOT_EMISSIVE, aiTextureType_EMISSIVE, aiTextureType_EMISSIVE))
        return false;
    emissive[0] = emissive[1] = emissive[2] = has_texture(reading, VX_SLOT_EMISSIVE);
    return true;
}

bool vx_import_gives_transparency(const struct vx_import *import)
{
    bool any_zero = false;
    for (unsigned i = 0; vx_import_is(import, "dae") && i < import->source->mNumMaterials; i++) {
        struct reading reading = {.source = import->source->mMaterials[i]};
        float opacity;
        if (!reading.source || !read_share(&reading, AI_MATKEY_OPACITY, &opacity))
            continue;
        if (opacity == 1)
            return false;
        any_zero |= opacity == 0;
    }
    return any_zero;
}

/* Exporters disagree on whether 0 is clear or solid. Nobody means a model to be invisible. */
static bool read_opacity(struct reading *reading)
{
    struct vx_material *material = &reading->material;
    if (names_texture(reading, aiTextureType_OPACITY) && has_texture(reading, VX_SLOT_COLOR))
        material->alpha_mode = VX_ALPHA_MASK;
    /* Assimp does not tell which way round COLLADA means such a map. */
    if (!vx_import_is(reading->import, "dae") &&
        !read_slot(reading, VX_SLOT_OPACITY, aiTextureType_OPACITY, aiTextureType_OPACITY))
        return false;
    vx_material_apply_opacity_map(material);
    float opacity = 1;
    read_share(reading, AI_MATKEY_OPACITY, &opacity);
    if (opacity > 0.01f && opacity < 0.99f) {
        material->alpha_mode = VX_ALPHA_BLEND;
        material->color[3] = reading->import->gives_transparency ? 1 - opacity : opacity;
    }
    return true;
}

static bool read_physical(struct reading *reading)
{
    struct vx_material *material = &reading->material;
    material->physical = read_share(reading, AI_MATKEY_METALLIC_FACTOR, &material->metallic);
    if (!material->physical)
        return true;
    read_share(reading, AI_MATKEY_ROUGHNESS_FACTOR, &material->roughness);
    return read_slot(reading, VX_SLOT_NORMAL, aiTextureType_NORMAL_CAMERA, aiTextureType_NORMALS);
}

const struct vx_import_material *vx_import_material(struct vx_import *import, uint32_t index)
{
    static const struct vx_import_material none = {true, VX_NONE, {VX_NONE, VX_NONE}};
    if (index >= import->source->mNumMaterials || !import->source->mMaterials[index])
        return &none;
    struct vx_import_material *result = &import->materials[index];
    if (result->loaded)
        return result;
    *result = none;
    struct reading reading = {import, import->source->mMaterials[index], result,
                              vx_material_default()};
    if (!read_base(&reading) || !read_emission(&reading) || !read_physical(&reading) ||
        !read_opacity(&reading))
        return NULL;
    return vx_scene_add_material(import->ctx, import->scene, &reading.material, &result->in_scene)
               ? result
               : NULL;
}
