/* From a glTF's placed meshes to draws. */
#include "proto/model/gltf/accessor.h"
#include "proto/model/gltf/deform.h"
#include "proto/model/gltf/material.h"
#include "proto/model/gltf/mesh.h"
#include "proto/model/gltf/nodes.h"

static bool add_attributes(struct vx_gltf *gltf, const struct vx_gltf_primitive *part,
                           struct vx_draw *draw)
{
    static const struct {
        enum vx_semantic semantic;
        uint8_t most_components;
    } slots[VX_GLTF_MORPHED] = {
        {VX_POSITION, 3}, {VX_NORMAL, 3}, {VX_COLOR, 4}, {VX_UV, 2}, {VX_UV1, 2}};
    for (int slot = 0; slot < VX_GLTF_MORPHED; slot++) {
        struct vx_gltf_accessor *accessor = part->slots[slot];
        if (!accessor)
            continue;
        struct vx_format format = accessor->format;
        format.count = VX_MIN(format.count, slots[slot].most_components);
        /* Integer colours can only mean fractions, though some exporters forget to say so. */
        format.normalized |=
            slot == VX_GLTF_COLOR && (format.type == VX_UINT8 || format.type == VX_UINT16);
        struct vx_range range;
        if (!vx_gltf_accessor_range(gltf, accessor, &range) ||
            !vx_draw_add_attribute(gltf->ctx, draw, slots[slot].semantic, format, range,
                                   (uint32_t)accessor->stride))
            return false;
    }
    return true;
}

static bool add_indices(struct vx_gltf *gltf, struct vx_gltf_accessor *indices,
                        struct vx_draw *draw)
{
    size_t size = vx_type_size(indices->format.type);
    draw->index_type = size == 1 ? VX_UINT8 : size == 2 ? VX_UINT16 : VX_UINT32;
    return vx_gltf_accessor_range(gltf, indices, &draw->indices);
}

static bool add_draw(struct vx_gltf *gltf, const struct vx_gltf_use *use,
                     struct vx_gltf_primitive part)
{
    const struct vx_gltf_accessor *positions = part.slots[VX_GLTF_POSITION];
    uint32_t count = !positions ? 0 : part.indices ? part.indices->count : positions->count;
    if (count < vx_topology_corners(part.topology))
        return true;
    struct vx_draw *draw = vx_scene_add_draw(gltf->ctx, gltf->scene);
    if (!draw || !vx_gltf_morph(gltf, use->weights, &part))
        return false;
    draw->topology = part.topology;
    draw->count = count;
    draw->cull = part.material && part.material->double_sided ? VX_CULL_NONE : VX_CULL_BACK;
    draw->mirrors_keep_outside = draw->linear_colors = true;
    draw->placements = use->placements.items;
    draw->placement_count = use->placements.count;

    /* Only its joints place a skinned mesh, and not the node that holds it. */
    if (use->skin && vx_gltf_has_joints(&part)) {
        if (!vx_gltf_pose(gltf, use->skin, &part, &draw->clockwise))
            return false;
        draw->placements = &use->skin->skeleton.origin;
        draw->placement_count = 1;
    }
    return add_attributes(gltf, &part, draw) &&
           (!part.indices || add_indices(gltf, part.indices, draw)) &&
           (!part.material ||
            vx_gltf_place_material(gltf, part.material, use->placements.items, &draw->material));
}

/* Assimp reads its JSON form only, and does not say why it refuses a file. */
static bool read_version_1(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene)
{
    if (!vx_is_glb(file->bytes) && vx_read_assimp(ctx, file, "gltf", scene))
        return true;
    if (ctx->error.code == VX_E_BAD_MODEL)
        ctx->error = (struct vx_error){0};
    return vx_fail(ctx, VX_E_BAD_MODEL,
                   "this is glTF 1.0, which is read only as a .gltf with all its side files; "
                   "convert it to glTF 2.0");
}

bool vx_read_gltf(struct vx_ctx *ctx, const struct vx_file *file, struct vx_scene *scene)
{
    struct vx_gltf gltf = {.ctx = ctx, .file = file, .scene = scene};
    bool legacy;
    if (!vx_gltf_open(&gltf, &legacy))
        return false;
    scene->unit = "m";
    if (legacy)
        return read_version_1(ctx, file, scene);
    scene->up = VX_UP_Y;
    if (!vx_gltf_place_meshes(&gltf) || !vx_gltf_load_meshes(&gltf))
        return false;
    for (const struct vx_gltf_use *use = gltf.first_use; use; use = use->next) {
        for (size_t part = 0; part < use->mesh->part_count; part++)
            if (!add_draw(&gltf, use, use->mesh->parts[part]))
                return false;
    }
    return scene->draws.count ||
           vx_fail(ctx, VX_E_NO_GEOMETRY,
                   "the glTF's scene has no visible mesh; export it with its meshes");
}
