#include "proto/model/gltf/deform.h"

#include "proto/model/gltf/accessor.h"
#include "proto/model/gltf/nodes.h"

#include <math.h>

/* Bounds the time for a mesh that many nodes reshape. Face rigs have a few hundred. */
enum { MOST_TARGETS = 4096 };

/* Replaces a slot with floats that may be changed. */
static float *copy_as_floats(struct vx_gltf *gltf, struct vx_gltf_primitive *part, int slot)
{
    const struct vx_gltf_accessor *source = part->slots[slot];
    uint32_t count = source->count;
    size_t width = slot <= VX_GLTF_NORMAL ? 3 : source->format.count;
    void *bytes;
    struct vx_gltf_accessor *copy = vx_gltf_new_accessor(gltf, VX_FLOATS(width), count, &bytes);
    if (!copy)
        return NULL;
    float *values = bytes;
    for (size_t i = 0; i < count; i++) {
        float value[4];
        vx_gltf_read(source, i, value);
        memcpy(values + i * width, value, width * sizeof *value);
    }
    part->slots[slot] = copy;
    return values;
}

static bool add_target(struct vx_gltf *gltf, uint32_t index, float weight,
                       const struct vx_gltf_accessor *base, float *values)
{
    const struct vx_gltf_accessor *target = vx_gltf_accessor(gltf, index);
    if (!target || !vx_gltf_spend(gltf, (uint64_t)base->count * sizeof(float)))
        return false;
    size_t count = VX_MIN(base->count, target->count), width = base->format.count;
    size_t moved = VX_MIN(width, target->format.count);
    for (size_t i = 0; i < count; i++) {
        float shift[4];
        vx_gltf_read(target, i, shift);
        for (size_t k = 0; k < moved; k++)
            values[i * width + k] += weight * shift[k];
    }
    return true;
}

bool vx_gltf_morph(struct vx_gltf *gltf, const cJSON *weights, struct vx_gltf_primitive *part)
{
    float *values[VX_GLTF_MORPHED] = {0};
    const cJSON *target = vx_gltf_items(part->json, "targets");
    for (int seen = 0; target && weights && seen < MOST_TARGETS;
         target = target->next, weights = weights->next, seen++) {
        float weight = (float)cJSON_GetNumberValue(weights);
        for (int slot = 0; isnormal(weight) && slot < VX_GLTF_MORPHED; slot++) {
            uint32_t index = part->slots[slot] ? vx_gltf_index(target, part->names[slot]) : VX_NONE;
            if (index == VX_NONE)
                continue;
            if (!values[slot] && !(values[slot] = copy_as_floats(gltf, part, slot)))
                return false;
            if (!add_target(gltf, index, weight, part->slots[slot], values[slot]))
                return false;
        }
    }
    return true;
}

static struct vx_matrix inverse_bind_matrix(const struct vx_gltf_accessor *matrices, size_t joint)
{
    struct vx_matrix matrix = vx_identity;
    for (size_t column = 0; matrices && column < 4; column++) {
        float value[4];
        vx_format_read(matrices->format,
                       matrices->data + joint * matrices->stride +
                           column * vx_format_size(matrices->format),
                       value);
        for (int row = 0; row < 3; row++)
            matrix.m[column * 4 + row] = value[row];
    }
    return matrix;
}

static bool load_skin(struct vx_gltf *gltf, struct vx_gltf_skin *skin)
{
    const cJSON *first = vx_gltf_items(skin->json, "joints");
    size_t count = 0;
    for (const cJSON *item = first; item; item = item->next)
        count++;
    uint32_t index = vx_gltf_index(skin->json, "inverseBindMatrices");
    const struct vx_gltf_accessor *matrices = NULL;
    if (index != VX_NONE && !(matrices = vx_gltf_accessor(gltf, index)))
        return false;
    if (!count || (matrices && (matrices->columns != 4 || matrices->count < count)))
        return vx_fail(gltf->ctx, VX_E_BAD_MODEL,
                       "skin %td has no joints, or lacks an inverse bind matrix for each; export "
                       "the glTF again",
                       skin - gltf->skins.items);

    for (const cJSON *item = first; item; item = item->next) {
        const struct vx_matrix *world = vx_gltf_world_of(gltf, vx_gltf_as_index(item));
        struct vx_matrix unbind = inverse_bind_matrix(matrices, skin->skeleton.joints.count);
        if (!world || !vx_skeleton_add(gltf->ctx, &skin->skeleton, world, &unbind))
            return false;
    }
    return true;
}

bool vx_gltf_has_joints(const struct vx_gltf_primitive *part)
{
    return part->slots[VX_GLTF_JOINTS] && part->slots[VX_GLTF_WEIGHTS];
}

static struct vx_blend_of_joints blend_at(const struct vx_skeleton *skeleton,
                                          const struct vx_gltf_primitive *part, size_t vertex)
{
    struct vx_blend_of_joints blend = {0};
    for (int set = 0; set < VX_GLTF_JOINT_SETS; set++) {
        if (!part->slots[VX_GLTF_JOINTS + set] || !part->slots[VX_GLTF_WEIGHTS + set])
            break;
        float joints[4], weights[4];
        vx_gltf_read(part->slots[VX_GLTF_JOINTS + set], vertex, joints);
        vx_gltf_read(part->slots[VX_GLTF_WEIGHTS + set], vertex, weights);
        for (int i = 0; i < 4; i++)
            if (joints[i] >= 0 && (double)joints[i] < (double)skeleton->joints.count)
                vx_blend_add_joint(&blend, skeleton, (size_t)joints[i], weights[i]);
    }
    return blend;
}

bool vx_gltf_pose(struct vx_gltf *gltf, struct vx_gltf_skin *skin, struct vx_gltf_primitive *part,
                  bool *mirrored)
{
    if (!skin->skeleton.joints.count && !load_skin(gltf, skin))
        return false;
    struct vx_posed_mesh mesh = {.positions = copy_as_floats(gltf, part, VX_GLTF_POSITION)};
    if (!mesh.positions || (part->slots[VX_GLTF_NORMAL] &&
                            !(mesh.normals = copy_as_floats(gltf, part, VX_GLTF_NORMAL))))
        return false;
    for (size_t i = 0; i < part->slots[VX_GLTF_POSITION]->count; i++) {
        struct vx_blend_of_joints blend = blend_at(&skin->skeleton, part, i);
        vx_pose_vertex(&mesh, i, &skin->skeleton, &blend);
    }
    *mirrored = mesh.handedness < 0;
    return true;
}
