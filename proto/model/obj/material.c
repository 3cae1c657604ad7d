#include "proto/model/obj/material.h"

#include "proto/base/srgb.h"
#include "proto/model/side_files.h"

struct vx_mtl_material vx_mtl_material_begin(const struct vx_file *library)
{
    return (struct vx_mtl_material){.library = *library,
                                    .diffuse = {NAN, NAN, NAN},
                                    .emissive = {NAN, NAN, NAN},
                                    .dissolve = NAN,
                                    .transparency = NAN,
                                    .shininess = NAN,
                                    .roughness = NAN,
                                    .metallic = NAN};
}

/* One number is a grey. */
static void read_color(struct vx_scanner *scanner, double color[3])
{
    double given[3];
    unsigned count = vx_scan_numbers(scanner, given, 3);
    for (unsigned i = 0; count && i < 3; i++)
        color[i] = given[count == 3 ? i : 0];
}

static void read_number(struct vx_scanner *scanner, double *out)
{
    double given;
    if (vx_scan_try_number(scanner, &given))
        *out = given;
}

static bool read_map_option(struct vx_scanner *scanner, struct vx_mtl_texture *map)
{
    static const char *const with_one_word[] = {"-blendu", "-blendv",  "-bm",   "-boost",     "-cc",
                                                "-texres", "-imfchan", "-type", "-colorspace"};
    double ignored[3];
    struct vx_bytes option = vx_scan_word(scanner);
    if (vx_word_is(option, "-s"))
        return vx_scan_numbers(scanner, map->scale, 3);
    if (vx_word_is(option, "-o"))
        return vx_scan_numbers(scanner, map->offset, 3);
    if (vx_word_is(option, "-t") || vx_word_is(option, "-mm"))
        return vx_scan_numbers(scanner, ignored, 3);
    if (vx_word_is(option, "-clamp")) {
        map->clamp = vx_word_is(vx_scan_word(scanner), "on");
        return true;
    }
    for (size_t i = 0; i < VX_COUNT(with_one_word); i++)
        if (vx_word_is(option, with_one_word[i]))
            return vx_scan_word(scanner).size;
    return false;
}

static struct vx_mtl_texture read_map(struct vx_scanner *scanner)
{
    struct vx_mtl_texture map = {.scale = {1, 1, 1}};
    for (struct vx_scanner ahead = *scanner; read_map_option(&ahead, &map);)
        *scanner = ahead;
    map.name = vx_scan_name(scanner);
    return map;
}

/* The format means a height map by `bump`, but many writers put normal maps there. */
static void read_bump_map(struct vx_scanner *scanner, struct vx_mtl_texture *normal)
{
    static const char *const hints[] = {"normal", "nrm", "_nor", "_ddn", "_n."};
    struct vx_mtl_texture map = read_map(scanner);
    for (size_t i = 0; i < VX_COUNT(hints); i++)
        if (vx_text_holds(map.name, hints[i]))
            *normal = map;
}

void vx_mtl_material_read(struct vx_mtl_material *material, struct vx_bytes keyword,
                          struct vx_scanner *scanner)
{
    if (vx_word_is(keyword, "kd"))
        read_color(scanner, material->diffuse);
    else if (vx_word_is(keyword, "ke"))
        read_color(scanner, material->emissive);
    else if (vx_word_is(keyword, "d"))
        read_number(scanner, &material->dissolve);
    else if (vx_word_is(keyword, "tr"))
        read_number(scanner, &material->transparency);
    else if (vx_word_is(keyword, "ns"))
        read_number(scanner, &material->shininess);
    else if (vx_word_is(keyword, "pr"))
        read_number(scanner, &material->roughness);
    else if (vx_word_is(keyword, "pm"))
        read_number(scanner, &material->metallic);
    else if (vx_word_is(keyword, "map_kd"))
        material->maps[VX_MAP_DIFFUSE] = read_map(scanner);
    else if (vx_word_is(keyword, "map_ke"))
        material->maps[VX_MAP_EMISSIVE] = read_map(scanner);
    else if (vx_word_is(keyword, "map_d"))
        material->maps[VX_MAP_ALPHA] = read_map(scanner);
    else if (vx_word_is(keyword, "norm") || vx_word_is(keyword, "map_kn"))
        material->maps[VX_MAP_NORMAL] = read_map(scanner);
    else if (vx_word_is(keyword, "bump") || vx_word_is(keyword, "map_bump"))
        read_bump_map(scanner, &material->maps[VX_MAP_NORMAL]);
}

/* Into 0 to 1; NaN gives 0. */
static float unit(double value)
{
    return value > 0 ? (float)fmin(value, 1) : 0;
}

/* Tr is 1 - d, except to the writers that take it for d itself and so say "Tr 1". */
double vx_mtl_material_opacity(const struct vx_mtl_material *material)
{
    if (!isnan(material->dissolve))
        return unit(material->dissolve);
    return material->transparency < 1 ? unit(1 - material->transparency) : 1;
}

static bool convert_map(struct vx_ctx *ctx, const struct vx_mtl_material *material,
                        enum vx_mtl_map which, struct vx_scene *scene, struct vx_texture *out)
{
    const struct vx_mtl_texture *map = &material->maps[which];
    if (!map->name.size)
        return true;
    memcpy(out->transform, VX_UV_FLIPPED, sizeof out->transform);
    for (int axis = 0; axis < 2; axis++) {
        out->wrap[axis] = map->clamp ? VX_WRAP_CLAMP : VX_WRAP_REPEAT;
        float *factor = &out->transform[3 * axis];
        if (fabs(map->offset[axis]) < 1e9)
            out->transform[4 + axis] += *factor * (float)map->offset[axis];
        if (fabs(map->scale[axis]) < 1e9 && map->scale[axis] != 0)
            *factor *= (float)map->scale[axis];
    }
    return vx_find_texture(ctx, &material->library, map->name, scene, &out->image);
}

/* Beside a picture, a black or grey Kd is the writer's default and no tint. */
static void convert_diffuse(const struct vx_mtl_material *material, struct vx_material *out)
{
    const double *diffuse = material->diffuse;
    double brightest = fmax(diffuse[0], fmax(diffuse[1], diffuse[2]));
    bool grey = diffuse[0] == diffuse[1] && diffuse[1] == diffuse[2];
    if (isnan(brightest) || (grey && out->textures[VX_SLOT_COLOR].image != VX_NONE) ||
        (brightest <= 0 && material->maps[VX_MAP_DIFFUSE].name.size))
        return;
    out->has_color = true;
    for (int i = 0; i < 3; i++)
        out->color[i] = vx_srgb_to_linear(unit(diffuse[i] / (brightest > 2 ? 255 : 1)));
}

static void convert_finish(const struct vx_mtl_material *material, struct vx_material *out)
{
    bool mapped = out->textures[VX_SLOT_EMISSIVE].image != VX_NONE, glows = false;
    if (mapped || !material->maps[VX_MAP_EMISSIVE].name.size) {
        for (int i = 0; i < 3; i++) {
            out->emissive[i] = vx_srgb_to_linear(unit(material->emissive[i]));
            glows |= out->emissive[i] > 0;
        }
    }
    if (mapped && !glows)
        out->emissive[0] = out->emissive[1] = out->emissive[2] = 1;
    out->metallic = unit(material->metallic);
    if (!isnan(material->roughness))
        out->roughness = unit(material->roughness);
    else if (!isnan(material->shininess)) /* the Beckmann lobe that matches this Phong exponent */
        out->roughness = unit(pow(2 / (fmax(material->shininess, 0) + 2), 0.25));
    out->physical = mapped || glows || !isnan(material->roughness) || !isnan(material->metallic) ||
                    out->textures[VX_SLOT_NORMAL].image != VX_NONE;
}

static void convert_alpha(double opacity, struct vx_material *out)
{
    vx_material_apply_opacity_map(out);
    if (opacity < 0.99) {
        out->alpha_mode = VX_ALPHA_BLEND;
        out->color[3] = (float)opacity;
    }
}

bool vx_mtl_material_convert(struct vx_ctx *ctx, const struct vx_mtl_material *material,
                             double opacity, struct vx_scene *scene, struct vx_material *out)
{
    *out = vx_material_default();
    if (!convert_map(ctx, material, VX_MAP_DIFFUSE, scene, &out->textures[VX_SLOT_COLOR]) ||
        !convert_map(ctx, material, VX_MAP_EMISSIVE, scene, &out->textures[VX_SLOT_EMISSIVE]) ||
        !convert_map(ctx, material, VX_MAP_ALPHA, scene, &out->textures[VX_SLOT_OPACITY]) ||
        !convert_map(ctx, material, VX_MAP_NORMAL, scene, &out->textures[VX_SLOT_NORMAL]))
        return false;
    convert_diffuse(material, out);
    convert_finish(material, out);
    convert_alpha(opacity, out);
    return true;
}
