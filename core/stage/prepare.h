/* Brings a stage to what a request needs. Options must have their camera decided. */
#pragma once

#include "core/stage/stage.h"

/* Gives each built-in part its geometry and cloud. */
bool vx_stage_prepare_geometry(struct vx_stage *stage, struct vx_ctx *ctx);

/* Sets each built-in part's look, with the textures, normals and edges that it takes. */
bool vx_stage_prepare_looks(struct vx_stage *stage, struct vx_ctx *ctx,
                            const struct vx_options *options, double pixels_per_unit);

/* Uploads the parts' vertices and indices. */
bool vx_stage_prepare_inputs(struct vx_stage *stage, struct vx_ctx *ctx);

bool vx_part_shows_edges(const struct vx_part *part, const struct vx_options *options);
