#include "core/stage/input.h"

#include "core/stage/stage.h"
#include "proto/scene/validate.h"

static bool upload(struct vx_stage *stage, struct vx_ctx *ctx, const void *bytes, size_t size,
                   struct vx_gl_buffer *out)
{
    stage->changed = true;
    return vx_buffer_acquire(&stage->renderer->buffers, ctx, bytes, size, VX_USAGE_DYNAMIC, out);
}

static bool gl_can_read(const struct vx_attribute *attribute)
{
    size_t alignment = vx_type_size(attribute->format.type);
    return !attribute->format.bgra && attribute->data.offset % alignment == 0 &&
           attribute->stride % alignment == 0 && attribute->stride <= VX_MAX_STRIDE;
}

/* Copies an attribute into a buffer of its own: aligned, as RGBA, and by corner if need be. */
static bool convert_attribute(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part,
                              size_t index, bool by_corner)
{
    const struct vx_draw *draw = part->draw;
    const struct vx_attribute *attribute = &draw->attributes.items[index];
    size_t size = vx_format_size(attribute->format), stride = (size + 3) / 4 * 4;
    size_t count = !attribute->stride        ? 1
                   : by_corner               ? part->geometry.index_count
                   : attribute->per_instance ? (size_t)draw->first_instance + draw->instance_count
                                             : draw->vertex_end;
    /* Spent, because many small draws can each span one long array. */
    if (!by_corner && !vx_spend(ctx, VX_LIMIT_BUFFERS_MB, count * stride,
                                "bytes of buffers and realigned attributes"))
        return false;
    const uint8_t *from = vx_stage_current_bytes(stage, ctx, attribute->data);
    uint8_t *packed = from ? vx_alloc_zero(ctx, count, stride) : NULL;
    if (!packed)
        return false;
    for (size_t i = 0; i < count; i++) {
        size_t element = by_corner ? draw->vertex_begin + vx_geometry_index(&part->geometry, i) : i;
        const uint8_t *source = from + element * attribute->stride;
        memcpy(packed + i * stride, source, size);
        if (attribute->format.bgra) {
            packed[i * stride] = source[2];
            packed[i * stride + 2] = source[0];
        }
    }
    bool uploaded = upload(stage, ctx, packed, count * stride, &part->input.converted[index]);
    vx_free(ctx, packed);

    struct vx_vertex_source *source = &part->input.sources[index];
    source->buffer = part->input.converted[index].name;
    source->offset = 0;
    source->stride = attribute->stride ? (uint32_t)stride : 0;
    source->format.bgra = false;
    return uploaded;
}

static bool prepare_attribute(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part,
                              size_t index)
{
    const struct vx_draw *draw = part->draw;
    const struct vx_attribute *attribute = &draw->attributes.items[index];
    if (attribute->data.buffer == VX_NONE ||
        (!draw->shader && attribute->semantic == VX_NO_SEMANTIC))
        return true;
    struct vx_vertex_source *source = &part->input.sources[index];
    *source = (struct vx_vertex_source){.offset = attribute->data.offset,
                                        .stride = attribute->stride,
                                        .format = attribute->format,
                                        .per_instance = attribute->per_instance};

    bool by_corner = part->input.normals_made != VX_NORMALS_FLAT && !attribute->per_instance &&
                     attribute->stride;
    if ((by_corner && part->geometry.indices) || !gl_can_read(attribute)) {
        if (!convert_attribute(stage, ctx, part, index, by_corner))
            return false;
    } else {
        source->buffer = vx_stage_buffer(stage, ctx, attribute->data.buffer);
        if (by_corner)
            source->offset += (size_t)draw->vertex_begin * source->stride;
    }
    /* OpenGL ES has no first instance. */
    if (attribute->per_instance)
        source->offset += (size_t)draw->first_instance * source->stride;
    return source->buffer != 0;
}

/* Adds the base vertex, for which ES 3.1 has no call, widening to 32 bits. */
static bool convert_indices(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part,
                            const uint8_t *from)
{
    const struct vx_draw *draw = part->draw;
    uint32_t *indices = vx_alloc(ctx, draw->count, sizeof *indices);
    if (!indices)
        return false;
    for (size_t i = 0; i < draw->count; i++) {
        uint32_t index = vx_index_read(from, draw->index_type, draw->first + i);
        bool restarts =
            vx_topology_restarts(draw->topology) && index == vx_restart_index(draw->index_type);
        indices[i] = restarts ? UINT32_MAX : index + (uint32_t)draw->base_vertex;
    }
    struct vx_input *input = &part->input;
    bool uploaded =
        upload(stage, ctx, indices, draw->count * sizeof *indices, &input->converted_indices);
    vx_free(ctx, indices);
    input->index_buffer = input->converted_indices.name;
    input->index_type = VX_UINT32;
    return uploaded;
}

static bool prepare_indices(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part)
{
    const struct vx_draw *draw = part->draw;
    const uint8_t *indices = vx_stage_current_bytes(stage, ctx, draw->indices);
    if (!indices)
        return false;
    bool captured = stage->scene->buffers.items[draw->indices.buffer].captured;
    if (captured && !vx_draw_check_indices(ctx, draw, indices))
        return false;

    size_t size = vx_type_size(draw->index_type);
    struct vx_input *input = &part->input;
    if (draw->base_vertex || draw->indices.offset % size) {
        convert_indices(stage, ctx, part, indices);
    } else {
        input->index_buffer = vx_stage_buffer(stage, ctx, draw->indices.buffer);
        input->index_offset = draw->indices.offset + draw->first * size;
        input->index_type = draw->index_type;
    }
    if (captured)
        vx_free(ctx, indices);
    return input->index_buffer != 0;
}

bool vx_input_prepare(struct vx_stage *stage, struct vx_ctx *ctx, struct vx_part *part)
{
    struct vx_input *input = &part->input;
    bool by_corner = !part->draw->shader && vx_normals_are_made(part->look.normals);
    enum vx_normals made = by_corner ? part->look.normals : VX_NORMALS_FLAT;
    /* Depth needs no normals, so a shadow's pass leaves a list as it is for the picture's. */
    bool serves = input->normals_made == made || (part->look.lighting == VX_LIGHT_DEPTH &&
                                                  part->draw->topology == VX_TRIANGLE_LIST);
    if (input->ready && serves && !part->reads_capture)
        return true;
    vx_input_release(stage->renderer, input);
    input->normals_made = made;

    for (size_t i = 0; i < part->draw->attributes.count; i++)
        if (!prepare_attribute(stage, ctx, part, i))
            return false;
    if (by_corner)
        return input->ready =
                   upload(stage, ctx, part->normals,
                          part->geometry.index_count * sizeof *part->normals, &input->normals);
    return input->ready =
               part->draw->indices.buffer == VX_NONE || prepare_indices(stage, ctx, part);
}

void vx_input_release(struct vx_renderer *renderer, struct vx_input *input)
{
    for (size_t i = 0; i < VX_MAX_ATTRIBUTES; i++)
        vx_buffer_release(&renderer->buffers, &input->converted[i]);
    vx_buffer_release(&renderer->buffers, &input->normals);
    vx_buffer_release(&renderer->buffers, &input->converted_indices);
    *input = (struct vx_input){0};
}

uint64_t vx_input_bytes(const struct vx_input *input)
{
    uint64_t bytes = input->normals.capacity + input->converted_indices.capacity;
    for (size_t i = 0; i < VX_MAX_ATTRIBUTES; i++)
        bytes += input->converted[i].capacity;
    return bytes;
}

void vx_input_draw(struct vx_renderer *renderer, const struct vx_part *part,
                   const struct vx_vertex_source sources[VX_MAX_ATTRIBUTES])
{
    static const GLenum modes[] = {
        [VX_TRIANGLE_LIST] = GL_TRIANGLES,   [VX_TRIANGLE_STRIP] = GL_TRIANGLE_STRIP,
        [VX_TRIANGLE_FAN] = GL_TRIANGLE_FAN, [VX_LINE_LIST] = GL_LINES,
        [VX_LINE_STRIP] = GL_LINE_STRIP,     [VX_LINE_LOOP] = GL_LINE_LOOP,
        [VX_POINT_LIST] = GL_POINTS};
    static const GLenum index_types[] = {[VX_UINT8] = GL_UNSIGNED_BYTE,
                                         [VX_UINT16] = GL_UNSIGNED_SHORT,
                                         [VX_UINT32] = GL_UNSIGNED_INT};
    const struct vx_draw *draw = part->draw;
    const struct vx_input *input = &part->input;
    GLenum mode = modes[draw->topology];
    GLsizei instances = (GLsizei)draw->instance_count;

    vx_vao_bind(&renderer->vaos, sources, input->index_buffer);
    if (input->normals_made != VX_NORMALS_FLAT) {
        glDrawArraysInstanced(GL_TRIANGLES, 0, (GLsizei)part->geometry.index_count, instances);
    } else if (input->index_buffer) {
        vx_gl_set(GL_PRIMITIVE_RESTART_FIXED_INDEX, vx_topology_restarts(draw->topology));
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes the offset as a pointer. */
        const void *offset = (const void *)input->index_offset;
        glDrawElementsInstanced(mode, (GLsizei)draw->count, index_types[input->index_type], offset,
                                instances);
    } else {
        glDrawArraysInstanced(mode, (GLint)draw->first, (GLsizei)draw->count, instances);
    }
    vx_vao_unbind(&renderer->vaos);
}

bool vx_input_select(struct vx_renderer *renderer, struct vx_ctx *ctx, const struct vx_part *part,
                     struct vx_corners corners, struct vx_gl_buffer *out)
{
    uint32_t *indices = vx_alloc(ctx, corners.count, sizeof *indices);
    if (!indices)
        return false;
    bool by_corner = part->input.normals_made != VX_NORMALS_FLAT;
    for (size_t i = 0; i < corners.count; i++)
        indices[i] = by_corner ? corners.items[i]
                               : part->draw->vertex_begin +
                                     vx_geometry_index(&part->geometry, corners.items[i]);
    bool uploaded = vx_buffer_acquire(&renderer->buffers, ctx, indices,
                                      corners.count * sizeof *indices, VX_USAGE_STREAM, out);
    vx_free(ctx, indices);
    return uploaded;
}

void vx_input_draw_selected(struct vx_renderer *renderer, const struct vx_part *part,
                            const struct vx_vertex_source sources[VX_MAX_ATTRIBUTES], GLenum mode,
                            GLuint indices, size_t count)
{
    vx_vao_bind(&renderer->vaos, sources, indices);
    glDisable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    glDrawElementsInstanced(mode, (GLsizei)count, GL_UNSIGNED_INT, NULL,
                            (GLsizei)part->draw->instance_count);
    vx_vao_unbind(&renderer->vaos);
}
