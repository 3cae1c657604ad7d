/* The first phases of the GLSL preprocessor. */
#pragma once

#include "proto/base/context.h"

/* A copy in the arena without comments and line continuations, in which every line ends in "\n"
 * and keeps its number. It is printable ASCII without backslashes, and "#" only ever starts a
 * line's text, so a compiler cannot find a directive in it that a search by lines would miss. */
char *vx_glsl_strip(struct vx_ctx *ctx, const char *source, const char *pointer);
