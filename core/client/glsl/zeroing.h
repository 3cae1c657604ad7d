/* WebGL starts every variable at zero, and OpenGL ES leaves them undefined. Mesa is told to zero
 * scalars, vectors and matrices; this sees to arrays, structs, a vertex shader's outputs and
 * gl_FragColor. */
#pragma once

#include "proto/base/context.h"

/* A copy of stripped GLSL in the arena, with statements added within its lines. It does not expand
 * macros, and passes over any declaration that it cannot be sure of. */
char *vx_glsl_add_zeroing(struct vx_ctx *ctx, const char *text, bool is_vertex, bool is_es_3);
