/* Uniform blocks. Each is bound at its own index, to exactly the bytes that it declares. */
#include "core/client/call.h"

static bool bind_block(struct vx_call *call, GLuint index, const struct vx_uniform_block *block)
{
    GLint size = 0, alignment = 1;
    glGetActiveUniformBlockiv(call->program, index, GL_UNIFORM_BLOCK_DATA_SIZE, &size);
    if (!block) {
        char name[128];
        glGetActiveUniformBlockName(call->program, index, sizeof name, NULL, name);
        return vx_call_refuse(call, VX_E_SHADER_MISMATCH, "uniformBlocks", NULL,
                              "the uniform block %s has no data; give \"uniformBlocks\" a \"%s\" "
                              "of %d bytes",
                              name, name, size);
    }
    if (block->data.size < (size_t)size)
        return vx_call_refuse(call, VX_E_SHADER_MISMATCH, "uniformBlocks", block->name,
                              "the uniform block %.100s needs %d bytes, but its data has %zu; "
                              "supply them all, with std140's padding",
                              block->name, size, block->data.size);

    glGetIntegerv(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, &alignment);
    struct vx_range range = {block->data.buffer, block->data.offset, (size_t)size};
    GLuint buffer;
    size_t offset;
    if (!vx_call_locate(call, range, (size_t)alignment, &call->block_copies[index], &buffer,
                        &offset))
        return false;
    glUniformBlockBinding(call->program, index, index);
    glBindBufferRange(GL_UNIFORM_BUFFER, index, buffer, (GLintptr)offset, size);
    return true;
}

bool vx_call_bind_blocks(struct vx_call *call)
{
    GLuint count = vx_variable_count(call->program, GL_UNIFORM_BLOCK);
    if (count > VX_MAX_BLOCKS)
        return vx_call_refuse(call, VX_E_SHADER_ERROR, "shader", NULL,
                              "the shaders have %u uniform blocks; use %d at most", count,
                              VX_MAX_BLOCKS);
    const struct vx_uniform_block *given[VX_MAX_BLOCKS] = {NULL};
    for (size_t i = 0; i < call->shader->blocks.count; i++) {
        const struct vx_uniform_block *block = &call->shader->blocks.items[i];
        GLuint index = glGetUniformBlockIndex(call->program, block->name);
        if (index < count)
            given[index] = block;
        else
            vx_warn(call->ctx, VX_W_UNKNOWN_UNIFORM,
                    "the uniform block \"%.64s\" is ignored: the shaders have none of that name",
                    block->name);
    }
    call->block_count = count;
    for (GLuint index = 0; index < count; index++)
        if (!bind_block(call, index, given[index]))
            return false;
    return true;
}

void vx_call_unbind_blocks(struct vx_call *call)
{
    for (GLuint index = 0; index < call->block_count; index++) {
        glBindBufferBase(GL_UNIFORM_BUFFER, index, 0);
        vx_buffer_release(&call->stage->renderer->buffers, &call->block_copies[index]);
    }
}
