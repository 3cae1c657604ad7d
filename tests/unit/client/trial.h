/* Drawing scenes, written as for vx_test_json, on 4×4 pixels. Every trial also checks that no
 * binding is left behind, whether it succeeds or not. */
#pragma once

#include "tests/support/glsl.h"
#include "tests/support/load.h"
#include "tests/support/render.h"

struct vx_trial {
    struct vx_ctx *ctx;
    struct vx_bytes answer; /* empty after a failure */
};

struct vx_trial vx_try(const char *json);

/* With a context that the test has set up, and further options. */
struct vx_trial vx_try_with(struct vx_ctx *ctx, const char *json, const char *query);

/* The whole picture is of this colour, give or take one step, and just these warnings are raised:
 * a bit for each. */
void vx_expect_painted(const char *json, uint32_t color, uint32_t warnings);

#define WARNS(name) (1u << VX_W_##name)

/* The scene's output is these floats. */
#define vx_expect_floats(json, ...) \
    vx_expect_bytes(json, (const float[]){__VA_ARGS__}, sizeof((const float[]){__VA_ARGS__}))
void vx_expect_bytes(const char *json, const void *bytes, size_t size);

/* Returns the error. */
const struct vx_error *vx_expect_refused(const char *json, enum vx_code code, const char *pointer,
                                         const char *text);
