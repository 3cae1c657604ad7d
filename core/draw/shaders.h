/* The built-in programs, put together from core/shaders. */
#pragma once

#include "core/gl/gpu.h"
#include "core/stage/look.h"

/* Makes the program for this look current. 0 on failure. */
GLuint vx_use_builtin_program(struct vx_renderer *renderer, struct vx_ctx *ctx,
                              const struct vx_look *look);

/* Fills the renderer's studio table, unless it is full. */
bool vx_draw_studio_table(struct vx_renderer *renderer, struct vx_ctx *ctx);
