#include "core/stage/look.h"

#include "core/stage/stage.h"
#include "proto/base/srgb.h"

/* A calm blue that stands out from both white and dark pages. */
static const float default_color[4] = {0x7f / 255.0f, 0xab / 255.0f, 0xdf / 255.0f, 1};

/* With fewer pixels than this to a triangle, facets cannot be seen and are not worth smoothing. */
enum { PIXELS_FOR_SMOOTHING = 5 };

/* Those that need no physical lighting. */
enum { PLAIN_MAPS = 1 << VX_SLOT_COLOR | 1 << VX_SLOT_OPACITY };

static unsigned usable_maps(const struct vx_stage_image *tried, const struct vx_draw *draw,
                            const struct vx_material *material)
{
    unsigned maps = 0;
    for (int slot = 0; slot < VX_SLOT_COUNT; slot++) {
        const struct vx_texture *texture = &material->textures[slot];
        if (texture->image != VX_NONE && !(tried && tried[texture->image].problem) &&
            vx_draw_attribute(draw, texture->uv_set ? VX_UV1 : VX_UV))
            maps |= 1u << slot;
    }
    return maps;
}

static bool glows(const struct vx_material *material)
{
    return material->emissive[0] > 0 || material->emissive[1] > 0 || material->emissive[2] > 0;
}

/* Leaves out the maps that cannot change the picture, so that they are never decoded. */
static unsigned visible_maps(const struct vx_look *look, unsigned maps)
{
    const struct vx_material *material = look->material;
    if (look->lighting == VX_LIGHT_NORMALS || look->lighting == VX_LIGHT_DEPTH)
        return look->masked ? maps & 1u << VX_SLOT_COLOR : 0;
    if (look->lighting != VX_LIGHT_PHYSICAL)
        return maps & PLAIN_MAPS;
    if (!glows(material))
        maps &= ~(1u << VX_SLOT_EMISSIVE);
    if (material->occlusion_strength == 0)
        maps &= ~(1u << VX_SLOT_OCCLUSION);
    if (material->normal_scale == 0 || look->points)
        maps &= ~(1u << VX_SLOT_NORMAL);
    return maps;
}

static enum vx_lighting choose_lighting(const struct vx_draw *draw,
                                        const struct vx_material *material,
                                        const struct vx_options *options, unsigned maps)
{
    enum vx_shading shading = options->shading;
    if (shading == VX_SHADING_DEPTH)
        return VX_LIGHT_DEPTH;
    unsigned corners = vx_topology_corners(draw->topology);
    bool has_surface = corners == 3 || (corners == 1 && vx_draw_attribute(draw, VX_NORMAL));
    if (shading == VX_SHADING_NORMALS && has_surface)
        return VX_LIGHT_NORMALS;
    if (shading == VX_SHADING_UNLIT ||
        (shading == VX_SHADING_AUTO && (options->camera == VX_CAMERA_CLIP || material->unlit)))
        return VX_LIGHT_NONE;

    /* The colours of a scanned point already hold its light. */
    if (corners == 1 && (maps || vx_draw_attribute(draw, VX_COLOR)))
        return VX_LIGHT_NONE;
    if (!has_surface)
        return corners == 1 || material->alpha_mode != VX_ALPHA_GIVEN ? VX_LIGHT_FADED
                                                                      : VX_LIGHT_NONE;
    bool needs_more = maps & ~PLAIN_MAPS || glows(material);
    return material->physical || needs_more ? VX_LIGHT_PHYSICAL : VX_LIGHT_STUDIO;
}

static enum vx_normals choose_normals(const struct vx_part *part, const struct vx_look *look,
                                      const struct vx_options *options, uint64_t triangles)
{
    if (look->lighting != VX_LIGHT_STUDIO && look->lighting != VX_LIGHT_PHYSICAL &&
        look->lighting != VX_LIGHT_NORMALS)
        return VX_NORMALS_FLAT;
    if (look->points)
        return VX_NORMALS_GIVEN;
    if (options->shading == VX_SHADING_FLAT)
        return VX_NORMALS_FLAT;
    if (vx_draw_attribute(part->draw, VX_NORMAL))
        return VX_NORMALS_GIVEN;
    if (part->reads_capture || vx_draw_is_posed_by_vertex(part->draw))
        return VX_NORMALS_FLAT;
    if (options->shading == VX_SHADING_SMOOTH)
        return VX_NORMALS_SMOOTH;
    /* glTF prescribes flat shading for a mesh without normals. */
    if (part->draw->mirrors_keep_outside && look->material->physical)
        return VX_NORMALS_FLAT;
    bool dense = triangles > (uint64_t)options->width * options->height / PIXELS_FOR_SMOOTHING;
    return dense ? VX_NORMALS_FLAT : VX_NORMALS_CREASED;
}

/* Draws white down and black up, so that both keep their form on a white page and a dark one. */
static void keep_legible(struct vx_look *look, bool varies)
{
    const float *color = look->color;
    float darkness = 1 - fminf(fmaxf(color[0], fmaxf(color[1], color[2])), 1);
    /* Less where colours vary, or a texture would lose its contrast. */
    if (look->lighting == VX_LIGHT_PHYSICAL) {
        look->lift = varies ? 0.008f : 0.06f * powf(darkness, 16);
        look->dimming = varies ? 0.12f : 0.25f;
    } else {
        look->lift = varies ? 0.06f : 0.35f * darkness * darkness * darkness;
        look->dimming = 0.13f;
    }
}

static void choose_color(struct vx_look *look, const struct vx_draw *draw,
                         const struct vx_options *options)
{
    const struct vx_material *material = look->material;
    bool varies = look->maps >> VX_SLOT_COLOR & 1 || vx_draw_attribute(draw, VX_COLOR);
    bool lost_its_texture = material->textures[VX_SLOT_COLOR].image != VX_NONE &&
                            material->color[0] + material->color[1] + material->color[2] >= 3;
    bool linear = look->lighting == VX_LIGHT_PHYSICAL;

    if (varies || (material->has_color && !lost_its_texture)) {
        memcpy(look->color, material->color, sizeof look->color);
        for (int channel = 0; !linear && channel < 3; channel++)
            look->color[channel] = vx_linear_to_srgb(look->color[channel]);
    } else {
        memcpy(look->color, vx_option_given(options, VX_OPT_COLOR) ? options->color : default_color,
               sizeof look->color);
        /* A translucent `color` is a way to see into a model. */
        look->sorted |= look->color[3] < 1 && material->alpha_mode == VX_ALPHA_OPAQUE;
        look->color[3] *= material->color[3];
        for (int channel = 0; linear && channel < 3; channel++)
            look->color[channel] = vx_srgb_to_linear(look->color[channel]);
    }
    if (linear || look->lighting == VX_LIGHT_STUDIO || look->lighting == VX_LIGHT_FADED)
        keep_legible(look, varies);
}

/* Whether components `first` to `last` are known to lie between `least` and 1 in all that is drawn.
 */
static bool stays_within(const struct vx_scene *scene, const struct vx_part *part,
                         enum vx_semantic semantic, unsigned first, unsigned last, float least)
{
    const struct vx_draw *draw = part->draw;
    const struct vx_attribute *attribute = vx_draw_attribute(draw, semantic);
    if (!attribute || attribute->format.count <= first)
        return true;
    size_t begin = attribute->per_instance ? draw->first_instance : draw->vertex_begin;
    size_t count = attribute->per_instance ? draw->instance_count : draw->vertex_end - begin;
    /* Many draws that each pick a few from one long array must not each read all of it. */
    if (part->reads_capture || (!attribute->per_instance && count / 16 > draw->count))
        return false;
    for (size_t element = begin; element < begin + count; element++) {
        float value[4];
        vx_attribute_read(scene, attribute, element, value);
        for (unsigned component = first; component <= last; component++)
            if (value[component] < least || value[component] > 1)
                return false;
    }
    return true;
}

struct vx_look vx_look_of(const struct vx_stage *stage, const struct vx_part *part,
                          const struct vx_options *options, const struct vx_stage_image *tried)
{
    const struct vx_scene *scene = stage->scene;
    const struct vx_draw *draw = part->draw;
    const struct vx_material *material = draw->material == VX_NONE
                                             ? &stage->plain_material
                                             : &scene->materials.items[draw->material];
    unsigned maps = usable_maps(tried, draw, material);
    struct vx_look look = {
        .material = material,
        .lighting = choose_lighting(draw, material, options, maps),
        .posed = vx_draw_attribute(draw, VX_TRANSLATION) || vx_draw_attribute(draw, VX_SCALE) ||
                 vx_draw_attribute(draw, VX_ROTATION),
        .points = draw->topology == VX_POINT_LIST,
        .round = draw->topology == VX_POINT_LIST && options->camera == VX_CAMERA_FIT,
        .masked = material->alpha_mode == VX_ALPHA_MASK,
        .sorted = material->alpha_mode == VX_ALPHA_BLEND,
    };
    look.maps = visible_maps(&look, maps);
    look.normals = choose_normals(part, &look, options, stage->triangles);
    choose_color(&look, draw, options);

    bool shows_data = look.lighting == VX_LIGHT_NORMALS || look.lighting == VX_LIGHT_DEPTH;
    look.keeps_alpha =
        !shows_data && (look.sorted || draw->blend != VX_BLEND_NONE ||
                        (material->alpha_mode == VX_ALPHA_GIVEN && look.lighting == VX_LIGHT_NONE));
    look.sorted =
        !shows_data &&
        (look.sorted || (look.lighting == VX_LIGHT_PHYSICAL && material->transmission > 0));
    look.translucent = look.keeps_alpha && (look.color[3] < 1 || look.maps ||
                                            !stays_within(scene, part, VX_COLOR, 3, 3, 1));
    look.clamps_map = look.maps && !scene->is_model && stays_within(scene, part, VX_UV, 0, 1, 0);
    return look;
}
