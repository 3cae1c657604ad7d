#include "proto/model/gltf/mesh.h"

#include "proto/model/gltf/accessor.h"
#include "proto/model/gltf/compression/draco.h"
#include "proto/model/gltf/material.h"
#include "proto/scene/indices.h"

#include <math.h>
#include <stdio.h>

static bool read_topology(struct vx_gltf *gltf, const cJSON *json, enum vx_topology *out)
{
    static const enum vx_topology modes[] = {VX_POINT_LIST,  VX_LINE_LIST,     VX_LINE_LOOP,
                                             VX_LINE_STRIP,  VX_TRIANGLE_LIST, VX_TRIANGLE_STRIP,
                                             VX_TRIANGLE_FAN};
    uint32_t mode = vx_gltf_index(json, "mode");
    if (mode != VX_NONE && mode >= VX_COUNT(modes))
        return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                       "a primitive of the glTF has a mode other than 0 to 6; export it again");
    *out = mode == VX_NONE ? VX_TRIANGLE_LIST : modes[mode];
    return true;
}

static uint64_t declared_primitives(const struct vx_gltf *gltf, const cJSON *json,
                                    enum vx_topology topology)
{
    uint32_t accessor = vx_gltf_index(json, "indices");
    if (accessor == VX_NONE)
        accessor = vx_gltf_index(vx_gltf_member(json, "attributes"), "POSITION");
    uint64_t count = vx_gltf_size(vx_gltf_accessor_json(gltf, accessor), "count");
    return vx_topology_primitives(topology, count);
}

struct vx_gltf_mesh *vx_gltf_count_mesh(struct vx_gltf *gltf, uint32_t index)
{
    if (!vx_gltf_exists(gltf, "mesh", index, gltf->meshes.count))
        return NULL;
    struct vx_gltf_mesh *mesh = &gltf->meshes.items[index];
    if (mesh->counted)
        return mesh;
    for (const cJSON *json = vx_gltf_items(mesh->json, "primitives"); json; json = json->next) {
        enum vx_topology topology;
        if (!read_topology(gltf, json, &topology))
            return NULL;
        mesh->part_count++;
        mesh->primitive_count =
            vx_add(mesh->primitive_count, declared_primitives(gltf, json, topology));
    }
    mesh->plain_use =
        (struct vx_gltf_use){.mesh = mesh, .weights = vx_gltf_items(mesh->json, "weights")};
    mesh->counted = true;
    return mesh;
}

/* Names only what the picture needs, so that nothing else is unpacked or uploaded. */
static void name_attributes(bool skinned, struct vx_gltf_primitive *part)
{
    const size_t size = sizeof part->names[0];
    const struct vx_gltf_material *material = part->material;
    snprintf(part->names[VX_GLTF_POSITION], size, "POSITION");
    snprintf(part->names[VX_GLTF_NORMAL], size, "NORMAL");
    snprintf(part->names[VX_GLTF_COLOR], size, "COLOR_0");
    for (int i = 0; material && i < 2 && material->uv_sets[i] != VX_NONE; i++)
        snprintf(part->names[VX_GLTF_UV + i], size, "TEXCOORD_%u", material->uv_sets[i]);
    for (int i = 0; skinned && i < VX_GLTF_JOINT_SETS; i++) {
        snprintf(part->names[VX_GLTF_JOINTS + i], size, "JOINTS_%d", i);
        snprintf(part->names[VX_GLTF_WEIGHTS + i], size, "WEIGHTS_%d", i);
    }
}

static bool describe_parts(struct vx_gltf *gltf, struct vx_gltf_mesh *mesh)
{
    struct vx_gltf_primitive *part = vx_alloc_zero(gltf->ctx, mesh->part_count, sizeof *part);
    if (!(mesh->parts = part))
        return false;
    for (const cJSON *json = vx_gltf_items(mesh->json, "primitives"); json;
         json = json->next, part++) {
        part->json = json;
        if (!read_topology(gltf, json, &part->topology) ||
            !vx_gltf_material(gltf, vx_gltf_index(json, "material"), &part->material))
            return false;
        name_attributes(mesh->skinned, part);
    }
    return true;
}

static bool has_shape_for(int slot, const struct vx_gltf_accessor *accessor)
{
    unsigned count = accessor->columns == 1 ? accessor->format.count : 0;
    switch (slot) {
    case VX_GLTF_POSITION:
    case VX_GLTF_NORMAL:
    case VX_GLTF_COLOR: return count >= 3;
    case VX_GLTF_UV:
    case VX_GLTF_UV1: return count >= 2;
    default: return count == 4;
    }
}

/* Positions with no bytes are zeros by the specification, unless an extension supplies them. */
static bool check_positions_are_stored(struct vx_gltf *gltf, const struct vx_gltf_primitive *part)
{
    uint32_t index = vx_gltf_index(vx_gltf_member(part->json, "attributes"), "POSITION");
    const cJSON *json = vx_gltf_accessor_json(gltf, index);
    if (!gltf->unknown_required || part->slots[VX_GLTF_POSITION] || !json ||
        vx_gltf_member(json, "bufferView") || vx_gltf_member(json, "sparse"))
        return true;
    return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                   "the geometry needs the extension %.100s, which is not supported; export the "
                   "glTF without it",
                   gltf->unknown_required);
}

static bool load_attribute(struct vx_gltf *gltf, struct vx_gltf_primitive *part, int slot)
{
    const char *name = part->names[slot];
    uint32_t index = vx_gltf_index(vx_gltf_member(part->json, "attributes"), name);
    if (!part->slots[slot] && *name && index != VX_NONE &&
        !(part->slots[slot] = vx_gltf_accessor(gltf, index)))
        return false;
    const struct vx_gltf_accessor *accessor = part->slots[slot];
    if (!accessor ||
        (has_shape_for(slot, accessor) && accessor->count >= part->slots[VX_GLTF_POSITION]->count))
        return true;
    if (slot == VX_GLTF_POSITION)
        return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                       "the positions in accessor %u are not VEC3; export the glTF again", index);
    vx_warn(gltf->ctx, VX_W_UNUSED_ATTRIBUTE, "%s has the wrong type or too few elements", name);
    part->slots[slot] = NULL;
    return true;
}

static bool load_indices(struct vx_gltf *gltf, struct vx_gltf_primitive *part)
{
    uint32_t index = vx_gltf_index(part->json, "indices");
    if (index == VX_NONE || vx_gltf_extension(part->json, "KHR_draco_mesh_compression"))
        return true;
    part->indices = vx_gltf_accessor(gltf, index);
    if (!part->indices)
        return false;
    struct vx_format format = part->indices->format;
    return (format.count == 1 && format.type != VX_FLOAT32 && format.type != VX_FLOAT16) ||
           vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                   "the indices in accessor %u are not integer scalars; export the glTF again",
                   index);
}

/* The renderer leaves out what such a vertex is part of. */
static void warn_unless_finite(struct vx_ctx *ctx, struct vx_gltf_accessor *positions)
{
    if (positions->checked_as_positions || positions->format.type != VX_FLOAT32)
        return;
    positions->checked_as_positions = true;
    bool finite = true;
    for (size_t i = 0; i < positions->count; i++) {
        float point[4];
        vx_gltf_read(positions, i, point);
        finite &= isfinite(point[0]) && isfinite(point[1]) && isfinite(point[2]);
    }
    if (!finite)
        vx_warn(ctx, VX_W_INVALID_GEOMETRY, "faces with a corner that is not finite are not drawn");
}

static bool load_accessors(struct vx_gltf *gltf, struct vx_gltf_primitive *part)
{
    if (!check_positions_are_stored(gltf, part) || !load_attribute(gltf, part, VX_GLTF_POSITION))
        return false;
    if (!part->slots[VX_GLTF_POSITION]) {
        vx_warn(gltf->ctx, VX_W_INVALID_GEOMETRY, "a primitive without POSITION was skipped");
        return true;
    }
    warn_unless_finite(gltf->ctx, part->slots[VX_GLTF_POSITION]);
    for (int slot = VX_GLTF_POSITION + 1; slot < VX_GLTF_SLOTS; slot++)
        if (!load_attribute(gltf, part, slot))
            return false;
    return load_indices(gltf, part);
}

bool vx_gltf_load_meshes(struct vx_gltf *gltf)
{
    uint64_t draws = 0;
    for (const struct vx_gltf_use *use = gltf->first_use; use; use = use->next)
        draws += use->mesh->part_count;
    if (!vx_within(gltf->ctx, VX_LIMIT_DRAWS, draws, "mesh parts"))
        return false;

    for (const struct vx_gltf_use *use = gltf->first_use; use; use = use->next)
        if (!use->mesh->parts && !describe_parts(gltf, use->mesh))
            return false;
    if (!vx_gltf_unpack_draco(gltf))
        return false;
    for (size_t i = 0; i < gltf->meshes.count; i++) {
        const struct vx_gltf_mesh *mesh = &gltf->meshes.items[i];
        for (size_t part = 0; mesh->parts && part < mesh->part_count; part++)
            if (!load_accessors(gltf, &mesh->parts[part]))
                return false;
    }
    return true;
}
