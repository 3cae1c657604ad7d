/* The inputs, outputs and uniforms of a linked program. */
#pragma once

#include "proto/base/context.h"

#include <GLES3/gl31.h>

/* WebGL allows 1024 characters; a struct's members and subscripts come on top. */
enum { VX_NAME_CAPACITY = 2048 };

enum vx_scalar { VX_SCALAR_FLOAT, VX_SCALAR_INT, VX_SCALAR_UINT, VX_SCALAR_BOOL };

struct vx_glsl_type {
    const char *name;
    GLenum code;
    enum vx_scalar scalar; /* of a sampler, what it returns */
    GLenum target;         /* of a sampler's texture; else 0 */
    uint8_t columns, rows; /* a vector is one column */
    bool compares;         /* a shadow sampler */
};

struct vx_variable {
    char name[VX_NAME_CAPACITY];     /* of an array, without its "[0]" */
    const struct vx_glsl_type *type; /* NULL for one that WebGL 2 does not have */
    GLint location;                  /* -1 for built-in ones, varyings and members of blocks */
    GLint elements;                  /* up to the last one in use */
    bool is_array;
};

/* `interface` is GL_PROGRAM_INPUT, GL_PROGRAM_OUTPUT, GL_UNIFORM or
 * GL_TRANSFORM_FEEDBACK_VARYING. Counting takes any. */
GLuint vx_variable_count(GLuint program, GLenum interface);
void vx_variable_get(GLuint program, GLenum interface, GLuint index, struct vx_variable *out);

/* Whether a client's number can be one of this scalar type without change, rounding aside. */
bool vx_scalar_holds(enum vx_scalar scalar, double value);

union vx_word {
    GLfloat as_float;
    GLint as_int;
    GLuint as_uint;
};

/* Of a value that the type holds. */
union vx_word vx_scalar_word(enum vx_scalar scalar, double value);
