/* The vertices and triangles of a 3MF object, from Expat or straight from the text. */
#pragma once

#include "proto/model/mesh/positions.h"

/* A triangle's own properties. What it does not give is VX_NONE, or filament 0. */
struct vx_3mf_style {
    uint32_t group, indices[3];
    uint32_t filament; /* that it was painted with in a slicer */
};

#define VX_3MF_NO_STYLE ((struct vx_3mf_style){VX_NONE, {VX_NONE, VX_NONE, VX_NONE}, 0})

struct vx_3mf_mesh {
    VX_LIST(double) coordinates;         /* three for each vertex, until the mesh is finished */
    struct vx_positions positions;       /* from then on */
    VX_LIST(uint32_t) indices;           /* three for each triangle */
    VX_LIST(struct vx_3mf_style) styles; /* up to the last triangle that has one */
    VX_LIST(uint32_t) beams;             /* two indices for each, of a lattice */
};

/* Each takes the attributes of one element. */
bool vx_3mf_add_vertex(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const char **attributes);
bool vx_3mf_add_triangle(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const char **attributes);
bool vx_3mf_add_beam(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const char **attributes);

/* Each reads elements for as long as they are spelt in the usual way, with the same result as the
 * functions above, and returns where it stopped, or NULL after a failure. */
const char *vx_3mf_scan_vertices(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const char *at,
                                 const char *end);
const char *vx_3mf_scan_triangles(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, const char *at,
                                  const char *end);

/* Makes the positions. Fails if a triangle or beam names a vertex that is not there. */
bool vx_3mf_finish_mesh(struct vx_ctx *ctx, struct vx_3mf_mesh *mesh, uint32_t object_id);
