#include "core/client/call.h"
#include "core/client/glsl/source.h"

static bool adapt(const struct vx_call *call, const char *source, bool is_vertex,
                  struct vx_glsl *out)
{
    return vx_glsl_adapt(call->ctx, source, is_vertex,
                         vx_call_pointer(call, "shader", is_vertex ? "vertex" : "fragment").text,
                         out);
}

static bool build(struct vx_call *call)
{
    const struct vx_shader *shader = call->shader;
    struct vx_glsl vertex, fragment;
    if (!adapt(call, shader->vertex, true, &vertex))
        return false;
    const char *idle = vertex.is_es_3 ? "#version 300 es\nvoid main() {}" : "void main() {}";
    if (!adapt(call, shader->fragment ? shader->fragment : idle, false, &fragment))
        return false;
    if (vertex.is_es_3 != fragment.is_es_3)
        return vx_call_refuse(call, VX_E_SHADER_ERROR, "shader", NULL,
                              "the shaders do not link: only the %s shader has #version 300 es; "
                              "write both in one version of GLSL",
                              vertex.is_es_3 ? "vertex" : "fragment");
    struct vx_call_pointer pointer = vx_call_pointer(call, "shader", NULL);
    struct vx_program_source source = {vertex.text, fragment.text, shader->varyings.items,
                                       shader->varyings.count, pointer.text};
    call->program = vx_program_use(&call->stage->renderer->programs, call->ctx, &source);
    vx_free(call->ctx, vertex.text);
    vx_free(call->ctx, fragment.text);
    return call->program != 0;
}

static bool has_only_webgl_types(GLuint program, GLenum interface)
{
    for (GLuint i = 0, count = vx_variable_count(program, interface); i < count; i++) {
        struct vx_variable variable;
        vx_variable_get(program, interface, i, &variable);
        if (!variable.type)
            return false;
    }
    return true;
}

/* The source's version rules these out; this holds should a driver be more generous. */
static bool check_resources(const struct vx_call *call)
{
    return (!vx_variable_count(call->program, GL_SHADER_STORAGE_BLOCK) &&
            has_only_webgl_types(call->program, GL_UNIFORM) &&
            has_only_webgl_types(call->program, GL_PROGRAM_INPUT) &&
            has_only_webgl_types(call->program, GL_PROGRAM_OUTPUT)) ||
           vx_call_refuse(call, VX_E_SHADER_ERROR, "shader", NULL,
                          "the shaders use storage buffers, images, atomic counters or another "
                          "type that WebGL 2 does not have; use textures, blocks and a capture");
}

static bool find_color_output(GLuint program, struct vx_variable *out)
{
    for (GLuint i = 0, count = vx_variable_count(program, GL_PROGRAM_OUTPUT); i < count; i++) {
        vx_variable_get(program, GL_PROGRAM_OUTPUT, i, out);
        if (out->location == 0 || strcmp(out->name, "gl_FragColor") == 0 ||
            strcmp(out->name, "gl_FragData") == 0)
            return true;
    }
    return false;
}

static bool check_output(struct vx_call *call)
{
    struct vx_variable output;
    call->has_color = find_color_output(call->program, &output);
    if (!call->has_color)
        return call->shader->varyings.count ||
               vx_call_refuse(call, VX_E_SHADER_ERROR, "shader", "fragment",
                              "the fragment shader writes no colour; give it an `out vec4` at "
                              "location 0, or write gl_FragColor in GLSL ES 1.00");
    return output.type->code == GL_FLOAT_VEC4 ||
           vx_call_refuse(call, VX_E_SHADER_ERROR, "shader", "fragment",
                          "the fragment shader's output %.100s has the type %s, but the picture "
                          "takes red, green, blue and alpha from 0 to 1; make it a vec4",
                          output.name, output.type->name);
}

bool vx_call_use_program(struct vx_call *call)
{
    return build(call) && check_resources(call) && check_output(call);
}
