/* Building request bodies, and loading them without a daemon. */
#pragma once

#include "proto/load.h"
#include "proto/wire/wire.h"
#include "tests/support/context.h"

/* Formats into the arena, and turns each ' into " so that JSON can be written without escapes. */
VX_PRINTF(2) char *vx_test_json(struct vx_ctx *ctx, const char *format, ...);

/* All of these are in the arena. */
struct vx_bytes vx_test_join(struct vx_ctx *ctx, struct vx_bytes first, struct vx_bytes second);
char *vx_test_base64(struct vx_ctx *ctx, struct vx_bytes bytes);
struct vx_bytes vx_test_gzip(struct vx_ctx *ctx, struct vx_bytes bytes);
struct vx_bytes vx_test_vxb(struct vx_ctx *ctx, const char *json, struct vx_bytes payload);
struct vx_bytes vx_test_multipart(struct vx_ctx *ctx, const struct vx_form_part *parts,
                                  size_t count);

/* UTF-16 or UTF-32 (`unit` is 2 or 4) of ASCII text. */
struct vx_bytes vx_test_widen(struct vx_ctx *ctx, const char *text, unsigned unit, bool big_endian,
                              bool marked);

/* Loads an exact copy of the body, with shaders allowed. */
bool vx_test_load(struct vx_ctx *ctx, struct vx_bytes body, const char *query,
                  struct vx_scene *scene);

/* Loads JSON written as for vx_test_json, and fails the test if it is refused. */
struct vx_scene vx_test_scene(struct vx_ctx *ctx, const char *json);
