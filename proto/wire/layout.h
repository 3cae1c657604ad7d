/* The names that clients give to vertex formats and semantics. Lists end in NULL. */
#pragma once

#include "proto/scene/scene.h"

/* WebGPU's GPUVertexFormat. */
extern const char *const vx_vertex_format_names[];
extern const struct vx_format vx_vertex_formats[];

/* The semantics that a client can ask for, and what each is. */
extern const char *const vx_semantic_names[];
extern const enum vx_semantic vx_semantics[];

/* Attributes that share one buffer. Their ranges hold only an offset into a vertex so far. */
struct vx_layout {
    struct vx_attribute attributes[VX_MAX_ATTRIBUTES];
    size_t count;
};

/* Reads "position:float32x3,color:unorm8x4". `pointer`, for errors, may be NULL. */
bool vx_layout_parse(struct vx_ctx *ctx, const char *text, const char *pointer,
                     struct vx_layout *out);

/* What is left of `data` from an attribute's offset on. */
static inline struct vx_range vx_range_from(struct vx_range data, size_t offset)
{
    offset = VX_MIN(offset, data.size);
    return (struct vx_range){data.buffer, data.offset + offset, data.size - offset};
}

/* The query's, or a triangle list. `query` may be NULL. */
enum vx_topology vx_query_topology(const struct vx_options *query);
