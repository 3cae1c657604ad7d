/* Takes arbitrary bytes as far as a job would, and checks what each step promises the next. Shared
 * by the sweeps and the fuzzers, so it does without Criterion.
 *
 * Each function returns NULL, or the promise that was broken. A refusal breaks none if it has its
 * reason in the context. */
#pragma once

#include "core/renderer.h"

/* Small enough that no input within them takes long, even under sanitizers. */
struct vx_limits vx_exercise_limits(void);

/* Recorded inputs are a body, after an optional line that holds "?" and a query. */
struct vx_exercise {
    const char *query;
    struct vx_bytes body;
    struct vx_renderer *renderer; /* NULL stops short of drawing; with one, shaders are refused */
};

/* Splits a recorded input. The query is copied into `buffer`. */
struct vx_exercise vx_exercise_of(struct vx_bytes input, char *buffer, size_t capacity);

/* Loads, reads and measures the body, then draws it. */
const char *vx_exercise_body(struct vx_ctx *ctx, const struct vx_exercise *exercise);

const char *vx_exercise_picture(struct vx_ctx *ctx, struct vx_bytes file, uint32_t wanted_side);

/* For a step that has just returned `succeeded`. */
const char *vx_exercise_verdict(const struct vx_ctx *ctx, bool succeeded);
