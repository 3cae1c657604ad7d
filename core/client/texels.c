#include "core/client/texels.h"

#include "core/image/decode.h"

_Static_assert((int)VX_MAX_CLIENT_TEXTURES >= (int)VX_MAX_SAMPLERS,
               "a draw must not evict its own textures");

/* A multiple of the size of every component type, as an offset into an unpack buffer must be. */
enum { UNPACK_ALIGNMENT = 4 };

const struct vx_texel_format *vx_texel_format_of(const struct vx_shader_texture *texture)
{
#define X(name, bytes, internal, layout, type) {name, bytes, GL_##internal, GL_##layout, GL_##type},
    static const struct vx_texel_format formats[] = {VX_TEXEL_FORMATS(X)};
#undef X
    return &formats[texture->texel_format];
}

GLenum vx_texture_target_of(const struct vx_shader_texture *texture)
{
    static const GLenum targets[] = {[VX_TEXTURE_2D] = GL_TEXTURE_2D,
                                     [VX_TEXTURE_2D_ARRAY] = GL_TEXTURE_2D_ARRAY,
                                     [VX_TEXTURE_3D] = GL_TEXTURE_3D,
                                     [VX_TEXTURE_CUBE] = GL_TEXTURE_CUBE_MAP};
    return targets[texture->dimension];
}

static uint32_t device_limit(GLenum name)
{
    GLint value = 0;
    glGetIntegerv(name, &value);
    return (uint32_t)value;
}

static bool acquire(const struct vx_call *call, const struct vx_shader_texture *texture,
                    const uint32_t size[3], struct vx_gl_texture *out)
{
    GLenum target = vx_texture_target_of(texture);
    uint32_t side = VX_MAX(VX_MAX(size[0], size[1]), target == GL_TEXTURE_3D ? size[2] : 1);
    uint32_t most = device_limit(target == GL_TEXTURE_3D         ? GL_MAX_3D_TEXTURE_SIZE
                                 : target == GL_TEXTURE_CUBE_MAP ? GL_MAX_CUBE_MAP_TEXTURE_SIZE
                                                                 : GL_MAX_TEXTURE_SIZE);
    uint32_t layers = device_limit(GL_MAX_ARRAY_TEXTURE_LAYERS);
    if (side > most || (target == GL_TEXTURE_2D_ARRAY && size[2] > layers))
        return vx_call_refuse(call, VX_E_LIMIT_EXCEEDED, "textures", texture->name,
                              "this device takes at most %u %s for such a texture, whatever --%s "
                              "allows; make it smaller",
                              side > most ? most : layers, side > most ? "texels a side" : "layers",
                              vx_limit_flag(VX_LIMIT_TEXTURE_SIDE));
    const struct vx_texel_format *format = vx_texel_format_of(texture);
    struct vx_texture_shape shape = {
        .target = target,
        .internal_format = format->internal,
        .width = size[0],
        .height = size[1],
        .depth = size[2],
        .levels = texture->filter == VX_FILTER_MIPMAP ? vx_texture_levels(side) : 1,
        .texel_bytes = format->bytes};
    return vx_texture_acquire(&call->stage->renderer->textures, call->ctx, &shape, out);
}

/* `texels` is an address, or an offset into the bound unpack buffer. */
static void fill(const struct vx_texture_shape *shape, const struct vx_texel_format *format,
                 uintptr_t texels)
{
    /* NOLINTBEGIN(performance-no-int-to-ptr): GL takes either as a pointer. */
    if (shape->target == GL_TEXTURE_3D || shape->target == GL_TEXTURE_2D_ARRAY) {
        glTexSubImage3D(shape->target, 0, 0, 0, 0, shape->width, shape->height, shape->depth,
                        format->layout, format->type, (const void *)texels);
        return;
    }
    GLenum first = shape->target == GL_TEXTURE_2D ? GL_TEXTURE_2D : GL_TEXTURE_CUBE_MAP_POSITIVE_X;
    size_t face_bytes = (size_t)shape->width * shape->height * format->bytes;
    for (uint32_t face = 0; face < shape->depth; face++)
        glTexSubImage2D(first + face, 0, 0, 0, shape->width, shape->height, format->layout,
                        format->type, (const void *)(texels + face * face_bytes));
    /* NOLINTEND(performance-no-int-to-ptr) */
}

static bool upload_image(const struct vx_call *call, const struct vx_shader_texture *texture,
                         struct vx_gl_texture *out)
{
    const struct vx_texel_format *format = vx_texel_format_of(texture);
    if (strncmp(format->name, "rgba8unorm", strlen("rgba8unorm")) != 0)
        return vx_call_refuse(call, VX_E_BAD_TEXTURE, "textures", texture->name,
                              "an image cannot be read as %s; give it the format rgba8unorm or "
                              "rgba8unorm-srgb",
                              format->name);
    struct vx_decoded decoded;
    if (!vx_decode(call->ctx, call->stage->scene->images.items[texture->image].bytes, 0, &decoded))
        return false;
    if (decoded.problem)
        return vx_call_refuse(call, VX_E_BAD_TEXTURE, "textures", texture->name,
                              "the image of \"%.100s\" cannot be decoded: %s; send a PNG, JPEG or "
                              "WebP",
                              texture->name, decoded.problem);
    if (!acquire(call, texture, (uint32_t[]){decoded.pixels.width, decoded.pixels.height, 1}, out))
        return false;
    fill(&out->shape, format, (uintptr_t)decoded.pixels.rgba);
    vx_free(call->ctx, decoded.pixels.rgba);
    return true;
}

static bool upload_texels(const struct vx_call *call, const struct vx_shader_texture *texture,
                          struct vx_gl_texture *out)
{
    const struct vx_scene *scene = call->stage->scene;
    const struct vx_texel_format *format = vx_texel_format_of(texture);
    uint64_t count = (uint64_t)texture->size[0] * texture->size[1] * texture->size[2];
    struct vx_range range = {texture->texels.buffer, texture->texels.offset, count * format->bytes};
    if (!vx_spend(call->ctx, VX_LIMIT_TEXTURE_PIXELS, count, "pixels of textures") ||
        !acquire(call, texture, texture->size, out))
        return false;
    if (!scene->buffers.items[range.buffer].name) {
        fill(&out->shape, format, (uintptr_t)vx_range_bytes(scene, range));
        return true;
    }
    struct vx_gl_buffer copy = {0};
    GLuint buffer;
    size_t offset;
    if (!vx_call_locate(call, range, UNPACK_ALIGNMENT, &copy, &buffer, &offset))
        return false;
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    fill(&out->shape, format, offset);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    vx_buffer_release(&call->stage->renderer->buffers, &copy);
    return true;
}

static bool upload(const struct vx_call *call, const struct vx_shader_texture *texture,
                   struct vx_gl_texture *out)
{
    call->stage->changed = true;
    if (!(texture->image != VX_NONE ? upload_image : upload_texels)(call, texture, out) ||
        !vx_device_check(call->ctx))
        return false;
    if (out->shape.levels == 1)
        return true;
    glGenerateMipmap(out->shape.target);
    return glGetError() == GL_NO_ERROR ||
           vx_call_refuse(call, VX_E_BAD_TEXTURE, "textures", texture->name,
                          "this device cannot make mipmaps of %s; choose another format or filter",
                          vx_texel_format_of(texture)->name);
}

static bool is_same_upload(const struct vx_shader_texture *a, const struct vx_shader_texture *b)
{
    return a->image == b->image && a->dimension == b->dimension &&
           a->texel_format == b->texel_format && memcmp(a->size, b->size, sizeof a->size) == 0 &&
           a->texels.buffer == b->texels.buffer && a->texels.offset == b->texels.offset &&
           (a->filter == VX_FILTER_MIPMAP) == (b->filter == VX_FILTER_MIPMAP);
}

/* Captured texels may have changed since any earlier draw, though not within this one. */
static bool is_kept(const struct vx_call *call, const struct vx_client_texture *kept,
                    const struct vx_shader_texture *texture)
{
    if (!kept->source || !is_same_upload(kept->source, texture))
        return false;
    if (texture->image != VX_NONE ||
        !call->stage->scene->buffers.items[texture->texels.buffer].captured)
        return true;
    for (GLuint unit = 0; unit + 1 < call->unit_count; unit++)
        if (call->units[unit].texture == kept->source)
            return true;
    return false;
}

bool vx_call_load_texture(const struct vx_call *call, const struct vx_shader_texture *texture)
{
    struct vx_client_texture *kept = call->stage->client_textures;
    size_t place = 0;
    while (place < VX_MAX_CLIENT_TEXTURES - 1 && kept[place].source &&
           !is_same_upload(kept[place].source, texture))
        place++;
    struct vx_client_texture found = kept[place];
    memmove(&kept[1], &kept[0], place * sizeof *kept);
    kept[0] = found;
    if (is_kept(call, &found, texture)) {
        glBindTexture(found.texture.shape.target, found.texture.name);
        return true;
    }
    vx_texture_release(&call->stage->renderer->textures, &kept[0].texture);
    bool uploaded = upload(call, texture, &kept[0].texture);
    kept[0].source = uploaded ? texture : NULL;
    return uploaded;
}
