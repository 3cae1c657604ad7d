/* A scene as it stands on the device, with what has been derived from it. Everything is made when
 * a request first needs it and kept for the next. */
#pragma once

#include "core/gl/gpu.h"
#include "core/renderer.h"
#include "core/stage/input.h"
#include "core/view/cloud.h"
#include "proto/scene/geometry.h"

/* One draw of the scene. */
struct vx_part {
    const struct vx_draw *draw;
    bool reads_capture;
    struct vx_look look; /* for the request at hand; only for the built-in shader */
    struct vx_input input;

    bool has_geometry;
    struct vx_geometry geometry;
    struct vx_cloud cloud;

    enum vx_normals normals_made;
    float (*normals)[3]; /* for each corner of the geometry */

    enum vx_edges edges_made;
    struct vx_corners edges;
};

struct vx_stage_image {
    struct vx_gl_texture texture;
    const char *problem;  /* why it cannot be decoded; static */
    uint64_t spent;       /* of --max-texture-pixels, by each request that uses it */
    uint32_t loaded_side; /* the wanted_side that it was decoded for */
};

enum { VX_MAX_CLIENT_TEXTURES = 64 };

struct vx_client_texture {
    const struct vx_shader_texture *source;
    struct vx_gl_texture texture;
};

struct vx_stage {
    struct vx_renderer *renderer;
    const struct vx_scene *scene;
    struct vx_scene settled; /* the scene with its buffers as captures leave them */
    struct vx_arena *arena;  /* owned; holds the stage and all that is derived */

    struct vx_gl_buffer *buffers;  /* by the scene's; zero until used */
    struct vx_stage_image *images; /* likewise */
    struct vx_part *parts;         /* by the scene's draws */
    struct vx_client_texture client_textures[VX_MAX_CLIENT_TEXTURES]; /* most recently used first */
    struct vx_material plain_material;                                /* for draws that have none */

    uint64_t triangles, points; /* that the built-in shader draws, after instancing */
    bool has_client_shaders, has_captures;
    bool written; /* the buffers' writes have been carried out */
    bool changed; /* something was uploaded or derived since this was last cleared */
};

/* Whether the built-in shader draws anything of this part. */
static inline bool vx_part_is_builtin(const struct vx_part *part)
{
    return !part->draw->shader && part->draw->primitives && part->draw->instance_count;
}

/* The device's copy of one of the scene's buffers, uploaded on first use. 0 on failure. */
GLuint vx_stage_buffer(struct vx_stage *stage, struct vx_ctx *ctx, uint32_t index);

/* A range's bytes as a draw would now read them: captured ones are read back into the arena. */
const uint8_t *vx_stage_current_bytes(struct vx_stage *stage, struct vx_ctx *ctx,
                                      struct vx_range range);

/* Brings the buffers to their state before the first draw: writes done, captures undone. */
bool vx_stage_rewind(struct vx_stage *stage, struct vx_ctx *ctx);

/* Reads the captured buffers back into `settled`, so that a camera can frame their geometry. */
bool vx_stage_settle(struct vx_stage *stage, struct vx_ctx *ctx);

/* Makes `ctx` allocate from the stage until the arena that this returns is put back. */
static inline struct vx_arena *vx_stage_lend_arena(struct vx_stage *stage, struct vx_ctx *ctx)
{
    struct vx_arena *own = ctx->arena;
    ctx->arena = stage->arena;
    return own;
}
