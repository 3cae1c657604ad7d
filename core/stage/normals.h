#pragma once

#include "core/stage/faces.h"

/* A unit normal for each corner, on the side that its own face winds to. With `keep_creases`,
 * faces are not smoothed into neighbours that meet them at a sharp edge. */
bool vx_make_normals(struct vx_ctx *ctx, const struct vx_faces *faces, bool keep_creases,
                     float (**out)[3]);
