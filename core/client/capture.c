/* Transform feedback, within WebGL 2's rules: lists of primitives, without indices. */
#include "core/client/call.h"

#include <inttypes.h>

enum { COMPONENT_BYTES = 4 };

static bool check_form(const struct vx_call *call)
{
    const struct vx_draw *draw = call->draw;
    if (draw->indices.buffer != VX_NONE)
        return vx_call_refuse(call, VX_E_BAD_LAYOUT, "indices", NULL,
                              "a draw with a capture cannot have indices, as in WebGL 2; capture "
                              "the vertices as a point-list, and index them in a later draw");
    if (vx_topology_restarts(draw->topology))
        return vx_call_refuse(call, VX_E_BAD_LAYOUT, "topology", NULL,
                              "a strip, fan or loop cannot be captured, as in WebGL 2; use "
                              "point-list, line-list or triangle-list");
    return call->shader->capture.offset % COMPONENT_BYTES == 0 ||
           vx_call_refuse(call, VX_E_BAD_LAYOUT, "capture", "offset",
                          "a capture cannot start at byte %zu; give it a multiple of %d",
                          call->shader->capture.offset, COMPONENT_BYTES);
}

static bool reads_buffer(const struct vx_call *call, uint32_t buffer)
{
    for (size_t location = 0; location < VX_MAX_ATTRIBUTES; location++)
        if (call->feeds[location] && call->feeds[location]->data.buffer == buffer)
            return true;
    for (size_t i = 0; i < call->shader->blocks.count; i++)
        if (call->shader->blocks.items[i].data.buffer == buffer)
            return true;
    return false;
}

static bool measure_vertex(const struct vx_call *call, uint64_t *bytes)
{
    const GLenum interface = GL_TRANSFORM_FEEDBACK_VARYING;
    *bytes = 0;
    for (GLuint i = 0, count = vx_variable_count(call->program, interface); i < count; i++) {
        struct vx_variable varying;
        vx_variable_get(call->program, interface, i, &varying);
        if (!varying.type)
            return vx_call_refuse(call, VX_E_SHADER_ERROR, "capture", "varyings",
                                  "%.100s cannot be captured; name outputs of the vertex shader",
                                  varying.name);
        *bytes += (uint64_t)varying.elements * varying.type->columns * varying.type->rows *
                  COMPONENT_BYTES;
    }
    return true;
}

static bool check_room(const struct vx_call *call)
{
    const struct vx_draw *draw = call->draw;
    unsigned corners = vx_topology_corners(draw->topology);
    uint64_t vertices = vx_mul(draw->primitives * corners, draw->instance_count), vertex_bytes;
    if (!measure_vertex(call, &vertex_bytes))
        return false;
    if (draw->count % corners)
        vx_warn(call->ctx, VX_W_COUNT_MISMATCH,
                "only whole primitives are captured, which leaves out %u of %u vertices; use "
                "\"topology\": \"point-list\" to capture each",
                draw->count % corners, draw->count);
    uint64_t needed = vx_mul(vertices, vertex_bytes);
    return needed <= call->shader->capture.size ||
           vx_call_refuse(call, VX_E_SHADER_MISMATCH, "capture", "buffer",
                          "the capture needs %" PRIu64 " bytes (%" PRIu64 " vertices of %" PRIu64
                          "), but its buffer has room for %zu; raise the buffer's \"size\"",
                          needed, vertices, vertex_bytes, call->shader->capture.size);
}

bool vx_call_check_capture(const struct vx_call *call)
{
    if (!call->shader->varyings.count)
        return true;
    if (reads_buffer(call, call->shader->capture.buffer))
        return vx_call_refuse(call, VX_E_BAD_LAYOUT, "capture", "buffer",
                              "the draw reads the buffer that it captures into; use two buffers, "
                              "and swap them from one draw to the next");
    return check_form(call) && check_room(call);
}

bool vx_call_begin_capture(const struct vx_call *call)
{
    static const GLenum modes[] = {[1] = GL_POINTS, [2] = GL_LINES, [3] = GL_TRIANGLES};
    if (!call->shader->varyings.count)
        return true;
    struct vx_range range = call->shader->capture;
    GLuint buffer = vx_stage_buffer(call->stage, call->ctx, range.buffer);
    if (!buffer)
        return false;
    glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer, (GLintptr)range.offset,
                      (GLsizeiptr)(range.size - range.size % COMPONENT_BYTES));
    vx_gl_set(GL_RASTERIZER_DISCARD, !call->has_color);
    glBeginTransformFeedback(modes[vx_topology_corners(call->draw->topology)]);
    return true;
}

void vx_call_end_capture(const struct vx_call *call)
{
    if (!call->shader->varyings.count)
        return;
    glEndTransformFeedback();
    glDisable(GL_RASTERIZER_DISCARD);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
}
