/* From an object's mesh to the scene's draws. */
#pragma once

#include "proto/model/3mf/slicer.h"

/* One object in one filament, wherever it is placed. */
struct vx_3mf_variant {
    const struct vx_3mf_object *object;
    uint8_t filament;
    VX_LIST(struct vx_matrix) placements; /* of its positions, as they were narrowed */
};

/* With `shows_hidden`, volumes that would not be printed are drawn too. */
bool vx_3mf_add_draws(struct vx_ctx *ctx, struct vx_scene *scene,
                      const struct vx_3mf_variant *variant, const struct vx_3mf_palette *palette,
                      bool shows_hidden);
