/* A validated draw's geometry as the CPU reads it, whatever its layout and topology. */
#pragma once

#include "proto/scene/scene.h"

/* The draw as a plain list of primitives. Vertices are numbered from the draw's vertex_begin. */
struct vx_geometry {
    const uint8_t *positions; /* three unaligned floats each */
    size_t stride;
    uint32_t vertex_count;
    const uint32_t *indices; /* NULL when the vertices are used in order */
    size_t index_count;      /* whole primitives, without restarts */
    unsigned corners;        /* of each primitive */
};

/* Borrows the scene's bytes where it can, and converts into the arena where it cannot. The draw
 * must have a position. Per-vertex translation, scale and rotation are applied; per-instance
 * values that come before one of those are taken from the first instance. */
bool vx_geometry_of(struct vx_ctx *ctx, const struct vx_scene *scene, const struct vx_draw *draw,
                    struct vx_geometry *out);

static inline uint32_t vx_geometry_index(const struct vx_geometry *geometry, size_t corner)
{
    return geometry->indices ? geometry->indices[corner] : (uint32_t)corner;
}

static inline void vx_geometry_position(const struct vx_geometry *geometry, size_t vertex,
                                        float out[3])
{
    memcpy(out, geometry->positions + vertex * geometry->stride, 3 * sizeof(float));
}

/* False for NULL. */
bool vx_attribute_varies_by_vertex(const struct vx_attribute *attribute);

/* Whether its translation, scale or rotation changes from vertex to vertex. */
bool vx_draw_is_posed_by_vertex(const struct vx_draw *draw);

/* One element of an attribute, constant or not. */
void vx_attribute_read(const struct vx_scene *scene, const struct vx_attribute *attribute,
                       size_t element, float out[4]);

/* The index at `position` of an array of this type. */
static inline uint32_t vx_index_read(const uint8_t *indices, enum vx_type type, size_t position)
{
    return type == VX_UINT32   ? vx_load_u32(indices + 4 * position)
           : type == VX_UINT16 ? vx_load_u16(indices + 2 * position)
                               : indices[position];
}

/* The index that restarts a strip, fan or loop. In a list it is an index like any other. */
static inline uint32_t vx_restart_index(enum vx_type type)
{
    return type == VX_UINT32 ? UINT32_MAX : type == VX_UINT16 ? UINT16_MAX : UINT8_MAX;
}

static inline bool vx_topology_restarts(enum vx_topology topology)
{
    return topology != VX_TRIANGLE_LIST && topology != VX_LINE_LIST && topology != VX_POINT_LIST;
}

static inline size_t vx_draw_placement_count(const struct vx_draw *draw)
{
    return draw->placement_count ? draw->placement_count : 1;
}

static inline const struct vx_matrix *vx_draw_placement(const struct vx_draw *draw, size_t index)
{
    return draw->placement_count ? &draw->placements[index] : &vx_identity;
}

/* Copies of the geometry in the picture: placements times instances. */
static inline uint64_t vx_draw_copies(const struct vx_draw *draw)
{
    return vx_mul(vx_draw_placement_count(draw), draw->instance_count);
}

/* What carries the geometry's positions to the model's coordinates in one of those copies. */
struct vx_matrix vx_draw_copy_matrix(const struct vx_scene *scene, const struct vx_draw *draw,
                                     uint64_t copy);

/* Whether front faces wind clockwise in the picture under this placement. */
static inline bool vx_draw_winds_clockwise(const struct vx_draw *draw,
                                           const struct vx_matrix *placement)
{
    return draw->clockwise != (draw->mirrors_keep_outside && vx_matrix_determinant(placement) < 0);
}
