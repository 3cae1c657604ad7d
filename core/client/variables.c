#include "core/client/variables.h"

#include <math.h>

/* clang-format off */
#define VECTORS(code, scalar_name, prefix, scalar)        \
    {scalar_name, code, scalar, 0, 1, 1, false},          \
    {prefix "vec2", code##_VEC2, scalar, 0, 1, 2, false}, \
    {prefix "vec3", code##_VEC3, scalar, 0, 1, 3, false}, \
    {prefix "vec4", code##_VEC4, scalar, 0, 1, 4, false}
#define MATRIX(shape, columns, rows) \
    {"mat" #shape, GL_FLOAT_MAT##shape, VX_SCALAR_FLOAT, 0, columns, rows, false}
#define SAMPLERS(code, prefix, scalar)                                             \
    {prefix "sampler2D", code##_2D, scalar, GL_TEXTURE_2D, 1, 1, false},           \
    {prefix "sampler3D", code##_3D, scalar, GL_TEXTURE_3D, 1, 1, false},           \
    {prefix "samplerCube", code##_CUBE, scalar, GL_TEXTURE_CUBE_MAP, 1, 1, false}, \
    {prefix "sampler2DArray", code##_2D_ARRAY, scalar, GL_TEXTURE_2D_ARRAY, 1, 1, false}
#define SHADOW(shape, name, target) \
    {"sampler" name "Shadow", GL_SAMPLER_##shape##_SHADOW, VX_SCALAR_FLOAT, target, 1, 1, true}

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
