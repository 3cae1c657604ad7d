/* The bodies that are not model files. Each reader appends to an empty scene, which borrows from
 * the bytes, and leaves validation to its caller. All bytes are untrusted. */
#pragma once

#include "proto/load.h"

/* A part of a multipart body, or the payload of a binary scene. */
struct vx_form_part {
    const char *name;
    const char *filename; /* or NULL */
    struct vx_bytes bytes;
};

struct vx_form_parts {
    struct vx_form_part *items; /* as in VX_LIST */
    size_t count, capacity;
};

/* Whether the text starts as JSON does; glTF does too. */
bool vx_is_json(struct vx_bytes bytes);

/* Each of `parts` is a named buffer. */
bool vx_read_json_scene(struct vx_ctx *ctx, const struct vx_source *source, struct vx_bytes text,
                        const struct vx_form_parts *parts, struct vx_scene *scene);

bool vx_is_vxb(struct vx_bytes bytes);

/* Finds the JSON of a binary scene, and appends its payload to `parts`. */
bool vx_split_vxb(struct vx_ctx *ctx, struct vx_bytes bytes, struct vx_bytes *json,
                  struct vx_form_parts *parts);

/* `content_type` may be NULL. */
bool vx_is_multipart(struct vx_bytes bytes, const char *content_type);

/* Appends the parts, unpacked, within --max-entries. */
bool vx_split_multipart(struct vx_ctx *ctx, struct vx_bytes bytes, const char *content_type,
                        struct vx_form_parts *parts);

/* Tightly packed vertices, as the query's layout and topology describe them. */
bool vx_read_bare_vertices(struct vx_ctx *ctx, struct vx_bytes bytes,
                           const struct vx_options *query, struct vx_scene *scene);

/* Unpacks gzip into the arena, and leaves anything else as it is. All that a job unpacks so counts
 * against --max-body-mb. */
bool vx_gunzip(struct vx_ctx *ctx, struct vx_bytes *bytes);
