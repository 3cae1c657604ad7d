#include "core/gl/vao_cache.h"

_Static_assert((int)VX_SHELF_KEY_WORDS >= (int)VX_MAX_ATTRIBUTES, "one word for each location");

static void destroy(const struct vx_shelved *item)
{
    glDeleteVertexArrays(1, item->names);
}

void vx_vao_cache_init(struct vx_vao_cache *cache)
{
    cache->shelf = (struct vx_shelf){.destroy = destroy};
}

static uint32_t describe(const struct vx_vertex_source *source)
{
    if (!source->buffer)
        return 0;
    return source->format.count | source->format.type << 8 | source->format.normalized << 16 |
           source->per_instance << 17 | source->integer << 18;
}

static void set_format(GLuint location, const struct vx_vertex_source *source)
{
    static const GLenum types[] = {[VX_FLOAT32] = GL_FLOAT,
                                   [VX_FLOAT16] = GL_HALF_FLOAT,
                                   [VX_UINT8] = GL_UNSIGNED_BYTE,
                                   [VX_SINT8] = GL_BYTE,
                                   [VX_UINT16] = GL_UNSIGNED_SHORT,
                                   [VX_SINT16] = GL_SHORT,
                                   [VX_UINT32] = GL_UNSIGNED_INT,
                                   [VX_SINT32] = GL_INT,
                                   [VX_UINT_10_10_10_2] = GL_UNSIGNED_INT_2_10_10_10_REV,
                                   [VX_SINT_10_10_10_2] = GL_INT_2_10_10_10_REV};
    struct vx_format format = source->format;
    if (source->integer)
        glVertexAttribIFormat(location, format.count, types[format.type], 0);
    else
        glVertexAttribFormat(location, format.count, types[format.type], format.normalized, 0);
    glVertexBindingDivisor(location, source->per_instance);
    glEnableVertexAttribArray(location);
}

void vx_vao_bind(struct vx_vao_cache *cache,
                 const struct vx_vertex_source sources[VX_MAX_ATTRIBUTES], GLuint index_buffer)
{
    struct vx_shelf_key key = {{0}};
    for (GLuint location = 0; location < VX_MAX_ATTRIBUTES; location++)
        key.words[location] = describe(&sources[location]);

    bool reused = vx_shelf_take(&cache->shelf, &key, &cache->bound);
    if (!reused)
        glGenVertexArrays(1, cache->bound.names);
    glBindVertexArray(cache->bound.names[0]);
    for (GLuint location = 0; location < VX_MAX_ATTRIBUTES; location++) {
        const struct vx_vertex_source *source = &sources[location];
        if (!source->buffer)
            continue;
        if (!reused)
            set_format(location, source);
        glBindVertexBuffer(location, source->buffer, (GLintptr)source->offset,
                           (GLsizei)source->stride);
    }
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, index_buffer);
}

void vx_vao_unbind(struct vx_vao_cache *cache)
{
    for (GLuint location = 0; location < VX_MAX_ATTRIBUTES; location++)
        if (cache->bound.key.words[location])
            glBindVertexBuffer(location, 0, 0, 0);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 0);
    glBindVertexArray(0);
    vx_shelf_put(&cache->shelf, &cache->bound);
}
