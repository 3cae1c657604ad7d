/* The two forms of STL. Each yields one plain list of triangles, without the stored normals. */
#pragma once

#include "proto/scene/scene.h"

/* Whether the facet count accounts for the size exactly, which no text does. */
bool vx_stl_count_fits(struct vx_bytes bytes);

/* Whether the bytes after the header look like facets, whatever the count says. */
bool vx_stl_has_facets(struct vx_bytes bytes);

bool vx_stl_read_binary(struct vx_ctx *ctx, struct vx_bytes bytes, struct vx_scene *scene);
bool vx_stl_read_text(struct vx_ctx *ctx, struct vx_bytes bytes, struct vx_scene *scene);

/* Whether it starts without control characters, in some encoding. */
bool vx_stl_looks_like_text(struct vx_bytes bytes);

/* Warns of facets that were skipped, and fails if none are left. */
bool vx_stl_report_facets(struct vx_ctx *ctx, size_t kept, size_t skipped);
