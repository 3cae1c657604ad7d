/* The uniforms outside blocks. A cached program keeps its last user's, so all start from zero. */
#include "core/client/call.h"

#include <stdio.h>

static size_t components_of(const struct vx_glsl_type *type)
{
    return (size_t)type->columns * type->rows;
}

static void upload(const struct vx_glsl_type *type, GLint location, GLsizei elements,
                   const union vx_word *words)
{
    static const PFNGLUNIFORMMATRIX2FVPROC matrices[3][3] = {
        {glUniformMatrix2fv, glUniformMatrix2x3fv, glUniformMatrix2x4fv},
        {glUniformMatrix3x2fv, glUniformMatrix3fv, glUniformMatrix3x4fv},
        {glUniformMatrix4x2fv, glUniformMatrix4x3fv, glUniformMatrix4fv}};
    static const PFNGLUNIFORM1FVPROC floats[] = {glUniform1fv, glUniform2fv, glUniform3fv,
                                                 glUniform4fv};
    static const PFNGLUNIFORM1IVPROC ints[] = {glUniform1iv, glUniform2iv, glUniform3iv,
                                               glUniform4iv};
    static const PFNGLUNIFORM1UIVPROC uints[] = {glUniform1uiv, glUniform2uiv, glUniform3uiv,
                                                 glUniform4uiv};
    if (type->columns > 1)
        matrices[type->columns - 2][type->rows - 2](location, elements, GL_FALSE, &words->as_float);
    else if (type->scalar == VX_SCALAR_FLOAT)
        floats[type->rows - 1](location, elements, &words->as_float);
    else if (type->scalar == VX_SCALAR_UINT)
        uints[type->rows - 1](location, elements, &words->as_uint);
    else
        ints[type->rows - 1](location, elements, &words->as_int);
}

static bool zero_all(const struct vx_call *call)
{
    for (GLuint i = 0, count = vx_variable_count(call->program, GL_UNIFORM); i < count; i++) {
        struct vx_variable variable;
        vx_variable_get(call->program, GL_UNIFORM, i, &variable);
        if (variable.location < 0 || variable.type->target)
            continue;
        union vx_word *zeros = vx_alloc_zero(
            call->ctx, (size_t)variable.elements * components_of(variable.type), sizeof *zeros);
        if (!zeros)
            return false;
        upload(variable.type, variable.location, variable.elements, zeros);
        vx_free(call->ctx, zeros);
    }
    return true;
}

/* The uniform of this name, or the array that it is an element of. */
static bool find_variable(GLuint program, const char *name, struct vx_variable *out)
{
    GLuint index = glGetProgramResourceIndex(program, GL_UNIFORM, name);
    const char *subscript = strrchr(name, '[');
    if (index == GL_INVALID_INDEX && subscript) {
        snprintf(out->name, sizeof out->name, "%.*s", (int)(subscript - name), name);
        index = glGetProgramResourceIndex(program, GL_UNIFORM, out->name);
    }
    if (index == GL_INVALID_INDEX)
        return false;
    vx_variable_get(program, GL_UNIFORM, index, out);
    /* Mesa also finds "color" for "color.x". */
    size_t length = strlen(out->name);
    return strncmp(name, out->name, length) == 0 &&
           (!name[length] || (out->is_array && name + length == subscript));
}

/* As in WebGL, an array takes any whole number of elements: the compiler may have dropped some. */
static bool check_values(const struct vx_call *call, const struct vx_uniform *uniform,
                         const struct vx_variable *variable)
{
    const struct vx_glsl_type *type = variable->type;
    size_t components = components_of(type);
    if (variable->is_array ? !uniform->count || uniform->count % components
                           : uniform->count != components)
        return vx_call_refuse(call, VX_E_SHADER_MISMATCH, "uniforms", uniform->name,
                              "the uniform `%s %.100s%s` cannot take %zu numbers; give it %zu%s",
                              type->name, variable->name, variable->is_array ? "[]" : "",
                              uniform->count, components,
                              variable->is_array ? " for each element" : "");
    for (size_t i = 0; i < uniform->count; i++)
        if (!vx_scalar_holds(type->scalar, uniform->values[i]))
            return vx_call_refuse(call, VX_E_SHADER_MISMATCH, "uniforms", uniform->name,
                                  "the uniform `%s %.100s` cannot hold %.10g; give whole numbers "
                                  "in its range",
                                  type->name, variable->name, uniform->values[i]);
    return true;
}

static bool set_uniform(const struct vx_call *call, const struct vx_uniform *uniform)
{
    struct vx_variable variable;
    bool exists = find_variable(call->program, uniform->name, &variable);
    GLint location = exists ? glGetUniformLocation(call->program, uniform->name) : -1;
    if (location < 0) {
        vx_warn(
            call->ctx, VX_W_UNKNOWN_UNIFORM, "the uniform \"%.64s\" is ignored: %s", uniform->name,
            exists && variable.location < 0 ? "it is in a block, so give it in \"uniformBlocks\""
                                            : "the shaders use none of that name");
        return true;
    }
    /* WebGL code gives a sampler its texture unit; here "textures" ties the two together. */
    if (variable.type->target)
        return true;
    if (!check_values(call, uniform, &variable))
        return false;

    size_t components = components_of(variable.type);
    size_t elements = VX_MIN(uniform->count / components, (size_t)variable.elements);
    union vx_word *words = vx_alloc(call->ctx, elements * components, sizeof *words);
    if (!words)
        return false;
    for (size_t i = 0; i < elements * components; i++)
        words[i] = vx_scalar_word(variable.type->scalar, uniform->values[i]);
    upload(variable.type, location, (GLsizei)elements, words);
    vx_free(call->ctx, words);
    return true;
}

bool vx_call_set_uniforms(const struct vx_call *call)
{
    if (!zero_all(call))
        return false;
    for (size_t i = 0; i < call->shader->uniforms.count; i++)
        if (!set_uniform(call, &call->shader->uniforms.items[i]))
            return false;
    return true;
}
