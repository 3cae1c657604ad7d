/* Vertex array objects, keyed by layout alone.
 *
 * ES 3.1 keeps an attribute's format apart from its buffer. A cached VAO holds formats only: its
 * buffers are attached for one draw and detached after it, so a recycled buffer cannot show
 * through, and a deleted one is not kept alive. */
#pragma once

#include "core/gl/shelf.h"
#include "proto/scene/scene.h"

/* Where one attribute location reads from. A zero buffer leaves the location to its constant. */
struct vx_vertex_source {
    size_t offset;
    GLuint buffer;
    uint32_t stride;
    struct vx_format format; /* never bgra */
    bool per_instance;
    bool integer; /* the shader's input is an int or uint */
};

struct vx_vao_cache {
    struct vx_shelf shelf;
    struct vx_shelved bound;
};

void vx_vao_cache_init(struct vx_vao_cache *cache);

/* `sources` is indexed by location. Each bind is followed by an unbind. */
void vx_vao_bind(struct vx_vao_cache *cache,
                 const struct vx_vertex_source sources[VX_MAX_ATTRIBUTES], GLuint index_buffer);
void vx_vao_unbind(struct vx_vao_cache *cache);
