#include "core/client/call.h"

#include <stdio.h>

struct vx_call_pointer vx_call_pointer(const struct vx_call *call, const char *key,
                                       const char *member)
{
    struct vx_call_pointer pointer;
    /* Members are named only once they match a GLSL name, so there is nothing to escape. */
    snprintf(pointer.text, sizeof pointer.text, "%s/%s%s%.100s",
             call->draw->pointer ? call->draw->pointer : "", key, member ? "/" : "",
             member ? member : "");
    return pointer;
}

bool vx_call_locate(const struct vx_call *call, struct vx_range range, size_t alignment,
                    struct vx_gl_buffer *copy, GLuint *buffer, size_t *offset)
{
    *buffer = vx_stage_buffer(call->stage, call->ctx, range.buffer);
    *offset = range.offset;
    if (!*buffer || range.offset % alignment == 0)
        return *buffer != 0;
    if (!vx_buffer_acquire(&call->stage->renderer->buffers, call->ctx, NULL, range.size,
                           VX_USAGE_STREAM, copy))
        return false;
    vx_buffer_copy(*buffer, range.offset, copy->name, 0, range.size);
    *buffer = copy->name;
    *offset = 0;
    return true;
}
