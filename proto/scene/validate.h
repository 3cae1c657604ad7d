/* The one check between the readers and GL. */
#pragma once

#include "proto/scene/scene.h"

/* Fills in counts that were left open, and proves that every range, attribute, index, material,
 * image and placement of every draw is within what it refers to, and within the limits. Draws for
 * the built-in shader have a position, and each semantic once at most. Coordinates may be NaN.
 * A scene with nothing to draw fails, unless it has a preview or an `output`. */
bool vx_scene_validate(struct vx_ctx *ctx, struct vx_scene *scene);

/* Checks the indices of a validated draw again, as they now stand in `indices` (the start of its
 * index range), against its vertex range: for indices that a capture wrote. */
bool vx_draw_check_indices(struct vx_ctx *ctx, const struct vx_draw *draw, const uint8_t *indices);
