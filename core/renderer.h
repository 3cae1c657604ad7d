/* Validated scenes in, encoded pictures out. A process has one renderer for life, on one thread. */
#pragma once

#include "proto/scene/scene.h"

struct vx_renderer;

/* A scene's buffers, textures and derived geometry, as they stand on the device. */
struct vx_stage;

struct vx_renderer_config {
    const char *device; /* "auto", "software" or an EGL device's number */
    unsigned threads;   /* for a software rasteriser */
    bool plain_paths;   /* turns off every shortcut, for tests that compare them */
};

/* Totals since the renderer was warmed, then current sizes. Plain data. */
struct vx_renderer_counters {
    uint64_t buffer_pool_hits, buffer_pool_misses;
    uint64_t vao_cache_hits, vao_cache_misses;
    uint64_t program_cache_hits, program_cache_misses;
    uint64_t texture_pool_hits, texture_pool_misses;
    uint64_t target_cache_hits, target_cache_misses;
    uint64_t buffer_pool_bytes, texture_pool_bytes, target_cache_bytes;
    uint64_t vao_cache_entries, program_cache_entries;
};

struct vx_rendering {
    struct vx_bytes bytes;  /* in the context's arena */
    const char *media_type; /* static */
    bool uploaded;          /* false when the stage already held everything */
    double upload_ms, draw_ms, encode_ms;
};

/* Starts EGL. Call it before any other thread exists: it sets the driver's environment. On
 * failure the error says what to install. The context is not kept. */
struct vx_renderer *vx_renderer_create(struct vx_ctx *ctx, const struct vx_renderer_config *config);

/* Draws the commonest kind of request once, so that the driver has loaded all that it loads
 * lazily and the first client does not wait for a shader. Call it before confinement. */
bool vx_renderer_warm(struct vx_renderer *renderer, struct vx_ctx *ctx);

/* Compiles one more of the common shaders (about 0.1 s), for a worker with nothing to do. Works
 * when confined. False when none is left. */
bool vx_renderer_warm_more(struct vx_renderer *renderer);

/* The GL renderer's name and version; valid while the renderer is. */
const char *vx_renderer_name(const struct vx_renderer *renderer);
const char *vx_renderer_version(const struct vx_renderer *renderer);
struct vx_renderer_counters vx_renderer_counters(const struct vx_renderer *renderer);

/* Calls `report` for each value that `device` can take, with what drives it or why it does not
 * work. Not while a renderer exists. */
void vx_renderer_probe(void (*report)(void *user, const char *device, bool works, const char *text),
                       void *user);

/* An empty stage for `scene`, which must outlive it. vx_render fills it as needed. */
struct vx_stage *vx_stage_create(struct vx_renderer *renderer, struct vx_ctx *ctx,
                                 const struct vx_scene *scene);

/* Gives its buffers and textures back to the pools. Takes NULL. */
void vx_stage_destroy(struct vx_stage *stage);

/* Memory that it holds, on the device and off it. */
uint64_t vx_stage_bytes(const struct vx_stage *stage);

/* Draws by resolved options. A stage that is drawn again gives the bytes and warnings that a new
 * one would. After a failure, destroy the stage. */
bool vx_render(struct vx_stage *stage, struct vx_ctx *ctx, const struct vx_options *options,
               struct vx_rendering *out);
