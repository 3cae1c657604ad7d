#include "core/client/variables.h"

#include <math.h>

/* clang-format off */
#define VECTORS(code, scalar_name, prefix, scalar)        \
    {code, scalar_name, scalar, 1, 1, 0, false},          \
    {code##_VEC2, prefix "vec2", scalar, 1, 2, 0, false}, \
    {code##_VEC3, prefix "vec3", scalar, 1, 3, 0, false}, \
    {code##_VEC4, prefix "vec4", scalar, 1, 4, 0, false}
#define MATRIX(shape, columns, rows) \
    {GL_FLOAT_MAT##shape, "mat" #shape, VX_SCALAR_FLOAT, columns, rows, 0, false}
#define SAMPLERS(code, prefix, scalar)                                             \
    {code##_2D, prefix "sampler2D", scalar, 1, 1, GL_TEXTURE_2D, false},           \
    {code##_3D, prefix "sampler3D", scalar, 1, 1, GL_TEXTURE_3D, false},           \
    {code##_CUBE, prefix "samplerCube", scalar, 1, 1, GL_TEXTURE_CUBE_MAP, false}, \
    {code##_2D_ARRAY, prefix "sampler2DArray", scalar, 1, 1, GL_TEXTURE_2D_ARRAY, false}
#define SHADOW(shape, name, target) \
    {GL_SAMPLER_##shape##_SHADOW, "sampler" name "Shadow", VX_SCALAR_FLOAT, 1, 1, target, true}

static const struct vx_glsl_type types[] = {
    VECTORS(GL_FLOAT, "float", "", VX_SCALAR_FLOAT),
    VECTORS(GL_INT, "int", "i", VX_SCALAR_INT),
    VECTORS(GL_UNSIGNED_INT, "uint", "u", VX_SCALAR_UINT),
    VECTORS(GL_BOOL, "bool", "b", VX_SCALAR_BOOL),
    MATRIX(2, 2, 2), MATRIX(2x3, 2, 3), MATRIX(2x4, 2, 4),
    MATRIX(3x2, 3, 2), MATRIX(3, 3, 3), MATRIX(3x4, 3, 4),
    MATRIX(4x2, 4, 2), MATRIX(4x3, 4, 3), MATRIX(4, 4, 4),
    SAMPLERS(GL_SAMPLER, "", VX_SCALAR_FLOAT),
    SAMPLERS(GL_INT_SAMPLER, "i", VX_SCALAR_INT),
    SAMPLERS(GL_UNSIGNED_INT_SAMPLER, "u", VX_SCALAR_UINT),
    SHADOW(2D, "2D", GL_TEXTURE_2D),
    SHADOW(CUBE, "Cube", GL_TEXTURE_CUBE_MAP),
    SHADOW(2D_ARRAY, "2DArray", GL_TEXTURE_2D_ARRAY),
};
/* clang-format on */

static const struct vx_glsl_type *find_type(GLint code)
{
    for (size_t i = 0; i < VX_COUNT(types); i++)
        if (types[i].code == (GLenum)code)
            return &types[i];
    return NULL;
}

GLuint vx_variable_count(GLuint program, GLenum interface)
{
    GLint count = 0;
    glGetProgramInterfaceiv(program, interface, GL_ACTIVE_RESOURCES, &count);
    return (GLuint)count;
}

void vx_variable_get(GLuint program, GLenum interface, GLuint index, struct vx_variable *out)
{
    static const GLenum properties[] = {GL_TYPE, GL_ARRAY_SIZE, GL_LOCATION};
    GLint values[] = {GL_NONE, 1, -1};
    GLsizei count = interface == GL_TRANSFORM_FEEDBACK_VARYING ? 2 : 3, length = 0;
    glGetProgramResourceiv(program, interface, index, count, properties, count, NULL, values);
    glGetProgramResourceName(program, interface, index, sizeof out->name, &length, out->name);
    out->type = find_type(values[0]);
    out->elements = values[1];
    out->location = values[2];
    out->is_array = length > 3 && memcmp(out->name + length - 3, "[0]", 3) == 0;
    out->name[out->is_array ? length - 3 : length] = '\0';
}

bool vx_scalar_holds(enum vx_scalar scalar, double value)
{
    switch (scalar) {
    case VX_SCALAR_INT: return value == floor(value) && value >= INT32_MIN && value <= INT32_MAX;
    case VX_SCALAR_UINT: return value == floor(value) && value >= 0 && value <= UINT32_MAX;
    default: return true;
    }
}

union vx_word vx_scalar_word(enum vx_scalar scalar, double value)
{
    switch (scalar) {
    case VX_SCALAR_FLOAT: return (union vx_word){.as_float = (GLfloat)value};
    case VX_SCALAR_INT: return (union vx_word){.as_int = (GLint)value};
    case VX_SCALAR_UINT: return (union vx_word){.as_uint = (GLuint)value};
    default: return (union vx_word){.as_int = value != 0};
    }
}
