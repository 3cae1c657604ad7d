/* Morph targets and skins, applied on the CPU so that bounds and measures see the result. Both
 * replace slots of `part`, which is the caller's copy and has positions, with new accessors. */
#pragma once

#include "proto/model/gltf/document.h"

/* `weights` is the first of a JSON array, or NULL. */
bool vx_gltf_morph(struct vx_gltf *gltf, const cJSON *weights, struct vx_gltf_primitive *part);

bool vx_gltf_has_joints(const struct vx_gltf_primitive *part);

/* Poses a part that has joints by the nodes' own transforms. The result is placed by
 * the skeleton's
 * origin, and is `*mirrored` if the joints turn most of it inside out. */
bool vx_gltf_pose(struct vx_gltf *gltf, struct vx_gltf_skin *skin, struct vx_gltf_primitive *part,
                  bool *mirrored);
