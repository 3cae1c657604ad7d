/* The one thing that every reader yields and the renderer draws.
 *
 * A scene lives in the arena of the context that built it and borrows from the request's body and
 * assets: all must outlive it. Zero is an empty scene. After vx_scene_validate it is read-only. */
#pragma once

#include "proto/base/matrix.h"
#include "proto/scene/buffer.h"
#include "proto/scene/format.h"
#include "proto/scene/material.h"
#include "proto/scene/options.h"
#include "proto/scene/shader.h"

enum { VX_MAX_ATTRIBUTES = 16, VX_MAX_STRIDE = 2048 };

enum vx_semantic {
    VX_POSITION,
    VX_NORMAL,
    VX_COLOR,
    VX_UV,
    VX_UV1,
    VX_TRANSLATION,
    VX_SCALE,    /* one component scales evenly; with two, z is 1 */
    VX_ROTATION, /* a quaternion x y z w */
    VX_SEMANTIC_COUNT,
    VX_NO_SEMANTIC = VX_SEMANTIC_COUNT
};

struct vx_attribute {
    enum vx_semantic semantic;
    uint32_t location; /* for a client's shader; VX_NONE when it is bound by name */
    const char *name;  /* or NULL */
    struct vx_format format;
    struct vx_range data; /* starts at the first element; VX_NO_RANGE for a constant */
    uint32_t stride;      /* 0 repeats the first element */
    bool per_instance;
    double constant[4];  /* filled up with 0, 0, 0, 1; format.count says how many were given */
    const char *pointer; /* where a JSON scene has it, for errors; else NULL */
};

enum vx_topology {
    VX_TRIANGLE_LIST,
    VX_TRIANGLE_STRIP,
    VX_TRIANGLE_FAN,
    VX_LINE_LIST,
    VX_LINE_STRIP,
    VX_LINE_LOOP,
    VX_POINT_LIST,
};

enum vx_cull { VX_CULL_NONE, VX_CULL_BACK, VX_CULL_FRONT };
enum vx_blend { VX_BLEND_NONE, VX_BLEND_ALPHA, VX_BLEND_ADD };
enum vx_depth_test { VX_DEPTH_BY_CAMERA, VX_DEPTH_ON, VX_DEPTH_OFF };

struct vx_draw {
    VX_LIST(struct vx_attribute) attributes;
    enum vx_topology topology;

    struct vx_range indices; /* VX_NO_RANGE without */
    enum vx_type index_type; /* VX_UINT8, VX_UINT16 or VX_UINT32 */
    uint32_t first;          /* index, or vertex without indices */
    uint32_t count;          /* likewise; VX_NONE is all that the data holds, until validated */
    int32_t base_vertex;
    uint32_t first_instance;
    uint32_t instance_count; /* VX_NONE as for `count`; then 1 without per-instance data */

    /* The draw is repeated under each; none means once, untransformed. A model's instances are
     * listed here, and so is the offset of geometry that was recentred to fit into floats. */
    const struct vx_matrix *placements;
    size_t placement_count;

    enum vx_cull cull;
    bool clockwise;            /* front faces wind clockwise */
    bool mirrors_keep_outside; /* glTF's rule: a mirroring placement reverses the winding */
    bool linear_colors;        /* vertex colours are linear, as in glTF, and not sRGB */
    enum vx_depth_test depth_test;
    enum vx_blend blend;
    uint32_t material;              /* in the scene's materials, or VX_NONE */
    const struct vx_shader *shader; /* NULL for the built-in one */
    const char *pointer;            /* "/draws/2" or "" in a JSON scene; else NULL */

    /* Set by validation. The draw reads vertices in [vertex_begin, vertex_end) only; with
     * captured indices that is all that its attributes hold, and the renderer checks them. */
    uint32_t vertex_begin, vertex_end;
    uint64_t primitives; /* of one instance in one placement */
};

struct vx_scene {
    VX_LIST(struct vx_buffer) buffers;
    VX_LIST(struct vx_draw) draws;
    VX_LIST(struct vx_material) materials;
    VX_LIST(struct vx_image) images;

    struct vx_options options; /* the ones that a JSON scene gives */
    const char *format;        /* as inspect names it: "stl", "json" */
    bool is_model;             /* a model file, whose draws may be reordered */
    const char *unit;          /* "mm", "m", "in"; NULL if the file has none */
    enum vx_up up;             /* VX_UP_AUTO is Y */
    struct vx_bytes preview;   /* an encoded picture, shown when there are no draws */
    bool uses_assets;          /* it borrows from assets, so it is not the body's alone */
};

/* Each appends, and reports the place of what it added. */
bool vx_scene_add_buffer(struct vx_ctx *ctx, struct vx_scene *scene, const void *bytes, size_t size,
                         struct vx_range *whole);
bool vx_scene_add_material(struct vx_ctx *ctx, struct vx_scene *scene,
                           const struct vx_material *material, uint32_t *index);
/* A plain material of an sRGB colour that is packed with red in its low byte. */
bool vx_scene_add_color(struct vx_ctx *ctx, struct vx_scene *scene, uint32_t color,
                        uint32_t *index);
bool vx_scene_add_image(struct vx_ctx *ctx, struct vx_scene *scene, const char *name,
                        struct vx_bytes bytes, uint32_t *index);

/* A triangle list of everything, with no attributes yet, within --max-draws. The pointer holds
 * until the next draw is added. */
struct vx_draw *vx_scene_add_draw(struct vx_ctx *ctx, struct vx_scene *scene);

/* Adds a per-vertex attribute for the built-in shader. */
bool vx_draw_add_attribute(struct vx_ctx *ctx, struct vx_draw *draw, enum vx_semantic semantic,
                           struct vx_format format, struct vx_range data, uint32_t stride);

/* NULL when there is none. */
const struct vx_attribute *vx_draw_attribute(const struct vx_draw *draw, enum vx_semantic semantic);

/* VX_NONE when there is none. */
uint32_t vx_scene_find_buffer(const struct vx_scene *scene, const char *name);

static inline const uint8_t *vx_range_bytes(const struct vx_scene *scene, struct vx_range range)
{
    return scene->buffers.items[range.buffer].bytes + range.offset;
}

/* Vertices of one primitive: 3, 2 or 1. */
static inline unsigned vx_topology_corners(enum vx_topology topology)
{
    return topology <= VX_TRIANGLE_FAN ? 3 : topology <= VX_LINE_LOOP ? 2 : 1;
}
