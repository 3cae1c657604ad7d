/* The property groups of the core and materials specifications: reading them, and what a
 * triangle's corner gets from them. */
#pragma once

#include "proto/model/3mf/document.h"

/* A mixture's ingredients, while its group is being read. */
struct vx_3mf_ingredients {
    VX_LIST(uint32_t) colors;
};

/* Each takes the attributes of one element. */
bool vx_3mf_add_texture(struct vx_ctx *ctx, struct vx_3mf_document *document,
                        const char **attributes);
bool vx_3mf_add_group(struct vx_ctx *ctx, struct vx_3mf_document *document,
                      enum vx_3mf_group_kind kind, const char **attributes,
                      struct vx_3mf_ingredients *ingredients);
/* To the group that was added last. */
bool vx_3mf_add_property(struct vx_ctx *ctx, struct vx_3mf_document *document,
                         const char **attributes, const struct vx_3mf_ingredients *ingredients);

struct vx_3mf_look {
    uint32_t color; /* opaque sRGB with red in the low byte, or 0 for none */
    float uv[2];
    struct vx_3mf_texture *texture; /* or NULL; the colour then multiplies it */
};

/* False, with `out` blank, when there is no such property. */
bool vx_3mf_look_up(const struct vx_3mf_document *document, uint32_t group_id, uint32_t index,
                    struct vx_3mf_look *out);
