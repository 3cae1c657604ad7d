/* From a request's body, of whatever kind, to a validated scene. */
#pragma once

#include "proto/scene/scene.h"

struct vx_source {
    struct vx_bytes body;     /* untrusted; must outlive the scene */
    const char *content_type; /* only a hint at a multipart boundary; may be NULL */
    /* Only input, layout and topology shape the scene; with `output` it may have nothing to draw.
     * May be NULL. */
    const struct vx_options *query;
    bool shaders_allowed;

    /* Finds an asset by its id, 64 lower-case hex digits; false if there is none. The bytes must
     * outlive the scene. May be NULL. */
    bool (*find_asset)(void *user, const char *id, struct vx_bytes *out);
    void *user;
};

/* What `input` can name besides model formats, ending in NULL. */
extern const char *const vx_wire_formats[];

bool vx_load(struct vx_ctx *ctx, const struct vx_source *source, struct vx_scene *scene);
