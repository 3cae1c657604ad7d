/* A draw's vertices and indices in the form that GL takes, and the calls that draw them. Both the
 * built-in shader and clients' shaders go through here. */
#pragma once

#include "core/gl/gpu.h"
#include "core/stage/look.h"

/* Corners of a part's geometry, by their place in its list of primitives. */
struct vx_corners {
    const uint32_t *items;
    size_t count;
};

/* Zero is unprepared. The scene's buffers are used as they are, except where GL could not read
 * them (BGRA, misalignment, a base vertex) or normals were made for each corner. */
struct vx_input {
    bool ready;
    enum vx_normals normals_made; /* or flat; when made, there is a vertex for each corner */
    struct vx_vertex_source sources[VX_MAX_ATTRIBUTES]; /* by the draw's attributes */
    struct vx_gl_buffer converted[VX_MAX_ATTRIBUTES], normals, converted_indices;
    GLuint index_buffer;
    size_t index_offset;
    enum vx_type index_type;
};

/* Uploads what is missing. A part that reads captured bytes is prepared anew each time, and its
 * indices are checked, so call this right before drawing it. */
bool vx_input_prepare(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part);

void vx_input_release(struct vx_renderer *renderer, struct vx_input *input);

/* Of the buffers that it owns. */
uint64_t vx_input_bytes(const struct vx_input *input);

/* Draws a prepared part with the current program and state. `sources` is by location: the caller
 * has placed the input's sources where its shader reads them, and has set the constants. */
void vx_input_draw(struct vx_renderer *renderer, const struct vx_part *part,
                   const struct vx_vertex_source sources[VX_MAX_ATTRIBUTES]);

/* Uploads a choice of corners as 32-bit indices, which the caller releases. */
bool vx_input_select(struct vx_renderer *renderer, struct vx_ctx *ctx, const struct vx_part *part,
                     struct vx_corners corners, struct vx_gl_buffer *out);

/* As vx_input_draw, for such a choice, as GL_TRIANGLES or GL_LINES. */
void vx_input_draw_selected(struct vx_renderer *renderer, const struct vx_part *part,
                            const struct vx_vertex_source sources[VX_MAX_ATTRIBUTES], GLenum mode,
                            GLuint indices, size_t count);
