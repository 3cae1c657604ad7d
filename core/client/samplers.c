/* Samplers. Each gets a texture unit of its own, so none can see what another draw bound. */
#include "core/client/texels.h"

#include <stdio.h>

static enum vx_scalar scalar_of(const struct vx_texel_format *format)
{
    return strstr(format->name, "uint")   ? VX_SCALAR_UINT
           : strstr(format->name, "sint") ? VX_SCALAR_INT
                                          : VX_SCALAR_FLOAT;
}

static const char *dimension_name(GLenum target)
{
    return target == GL_TEXTURE_2D         ? "2d"
           : target == GL_TEXTURE_2D_ARRAY ? "2d-array"
           : target == GL_TEXTURE_3D       ? "3d"
                                           : "cube";
}

static bool can_filter(const struct vx_texel_format *format)
{
    return scalar_of(format) == VX_SCALAR_FLOAT &&
           (format->type != GL_FLOAT ||
            strstr((const char *)glGetString(GL_EXTENSIONS), "GL_OES_texture_float_linear"));
}

static bool check_texture(const struct vx_call *call, const struct vx_glsl_type *type,
                          const struct vx_shader_texture *texture)
{
    static const char *const kinds[] = {[VX_SCALAR_FLOAT] = "unorm, snorm or float",
                                        [VX_SCALAR_INT] = "sint",
                                        [VX_SCALAR_UINT] = "uint"};
    const struct vx_texel_format *format = vx_texel_format_of(texture);
    if (vx_texture_target_of(texture) != type->target)
        return vx_call_refuse(
            call, VX_E_SHADER_MISMATCH, "textures", texture->name,
            "`%s %.100s` cannot read a %s texture; give it \"dimension\": \"%s\", "
            "or change the sampler's type",
            type->name, texture->name, dimension_name(vx_texture_target_of(texture)),
            dimension_name(type->target));
    if (scalar_of(format) != type->scalar)
        return vx_call_refuse(call, VX_E_SHADER_MISMATCH, "textures", texture->name,
                              "`%s %.100s` cannot read %s; give it a %s format, or change the "
                              "sampler's type",
                              type->name, texture->name, format->name, kinds[type->scalar]);
    return texture->filter == VX_FILTER_NEAREST || can_filter(format) ||
           vx_call_refuse(call, VX_E_BAD_TEXTURE, "textures", texture->name,
                          "%s cannot be filtered; give it \"filter\": \"nearest\"", format->name);
}

static GLuint create_sampler(const struct vx_shader_texture *texture)
{
    static const GLint minifying[] = {[VX_FILTER_NEAREST] = GL_NEAREST,
                                      [VX_FILTER_LINEAR] = GL_LINEAR,
                                      [VX_FILTER_MIPMAP] = GL_LINEAR_MIPMAP_LINEAR};
    GLuint sampler;
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, minifying[texture->filter]);
    glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER,
                        texture->filter == VX_FILTER_NEAREST ? GL_NEAREST : GL_LINEAR);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, vx_gl_wrap(texture->wrap[0]));
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, vx_gl_wrap(texture->wrap[1]));
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_R, vx_gl_wrap(texture->wrap[2]));
    return sampler;
}

static void swap_red_and_blue(GLenum target, bool swapped)
{
    glTexParameteri(target, GL_TEXTURE_SWIZZLE_R, swapped ? GL_BLUE : GL_RED);
    glTexParameteri(target, GL_TEXTURE_SWIZZLE_B, swapped ? GL_RED : GL_BLUE);
}

/* An empty unit reads as opaque black, as in WebGL; for integers, GL does not say what. */
static bool leave_empty(const struct vx_call *call, const struct vx_glsl_type *type,
                        const char *name)
{
    if (type->scalar != VX_SCALAR_FLOAT)
        return vx_call_refuse(call, VX_E_SHADER_MISMATCH, "textures", NULL,
                              "`%s %.100s` has no texture; add it to \"textures\"", type->name,
                              name);
    vx_warn(call->ctx, VX_W_MISSING_TEXTURE,
            "the sampler %.64s has no texture and reads as black; add it to \"textures\"", name);
    return true;
}

static bool bind_sampler(struct vx_call *call, const struct vx_glsl_type *type, const char *name,
                         GLint location, const struct vx_shader_texture *texture)
{
    if (call->unit_count == VX_MAX_SAMPLERS)
        return vx_call_refuse(call, VX_E_SHADER_ERROR, "shader", NULL,
                              "the shaders have too many samplers; use %d at most",
                              VX_MAX_SAMPLERS);
    if (type->compares)
        return vx_call_refuse(call, VX_E_SHADER_MISMATCH, "shader", NULL,
                              "`%s %.100s` needs a depth texture, which a scene cannot give; read "
                              "an r32float texture and compare in the shader",
                              type->name, name);
    GLuint unit = call->unit_count++;
    call->units[unit] = (struct vx_unit){.texture = texture};
    glUniform1i(location, (GLint)unit);
    if (!texture)
        return leave_empty(call, type, name);
    glActiveTexture(GL_TEXTURE0 + unit);
    if (!check_texture(call, type, texture) || !vx_call_load_texture(call, texture))
        return false;
    swap_red_and_blue(type->target, strcmp(vx_texel_format_of(texture)->name, "bgra8unorm") == 0);
    call->units[unit].sampler = create_sampler(texture);
    glBindSampler(unit, call->units[unit].sampler);
    return true;
}

/* An array's own name stands for its first element, so names are compared by location. */
static const struct vx_shader_texture *find_texture(const struct vx_call *call, GLint location)
{
    const struct vx_shader *shader = call->shader;
    for (size_t i = 0; i < shader->textures.count; i++)
        if (glGetUniformLocation(call->program, shader->textures.items[i].name) == location)
            return &shader->textures.items[i];
    return NULL;
}

static bool bind_elements(struct vx_call *call, const struct vx_variable *variable)
{
    for (GLint element = 0; element < variable->elements; element++) {
        char name[VX_NAME_CAPACITY + 16];
        snprintf(name, sizeof name, variable->is_array ? "%s[%d]" : "%s", variable->name, element);
        GLint location = glGetUniformLocation(call->program, name);
        if (!bind_sampler(call, variable->type, name, location, find_texture(call, location)))
            return false;
    }
    return true;
}

static void warn_if_unused(const struct vx_call *call, const struct vx_shader_texture *texture)
{
    for (GLuint unit = 0; unit < call->unit_count; unit++)
        if (call->units[unit].texture == texture)
            return;
    vx_warn(call->ctx, VX_W_UNKNOWN_UNIFORM,
            "the texture \"%.64s\" is ignored: the shaders use no sampler of that name",
            texture->name);
}

bool vx_call_bind_textures(struct vx_call *call)
{
    for (GLuint i = 0, count = vx_variable_count(call->program, GL_UNIFORM); i < count; i++) {
        struct vx_variable variable;
        vx_variable_get(call->program, GL_UNIFORM, i, &variable);
        if (variable.type->target && !bind_elements(call, &variable))
            return false;
    }
    for (size_t i = 0; i < call->shader->textures.count; i++)
        warn_if_unused(call, &call->shader->textures.items[i]);
    return true;
}

void vx_call_unbind_textures(struct vx_call *call)
{
    for (GLuint unit = 0; unit < call->unit_count; unit++) {
        if (!call->units[unit].texture)
            continue;
        GLenum target = vx_texture_target_of(call->units[unit].texture);
        glActiveTexture(GL_TEXTURE0 + unit);
        swap_red_and_blue(target, false);
        glBindTexture(target, 0);
        glDeleteSamplers(1, &call->units[unit].sampler);
    }
}
