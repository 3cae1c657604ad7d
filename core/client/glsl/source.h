/* A client's GLSL, held to what WebGL 2 accepts and given the defaults that browsers give it. */
#pragma once

#include "proto/base/context.h"

struct vx_glsl {
    char *text;   /* in the arena; compilers count its lines as the client does */
    bool is_es_3; /* GLSL ES 3.00, and not 1.00 */
};

/* `pointer` is the source's place in the scene, for errors. */
bool vx_glsl_adapt(struct vx_ctx *ctx, const char *source, bool is_vertex, const char *pointer,
                   struct vx_glsl *out);
