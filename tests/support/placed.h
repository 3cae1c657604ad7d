/* Reading a model in a test, and asking where its vertices end up. */
#pragma once

#include "proto/model/model.h"
#include "tests/support/context.h"

/* Reads and validates by content. The first asserts success; the second, this failure. */
struct vx_scene vx_test_placed_model(struct vx_ctx *ctx, struct vx_bytes bytes);
void vx_assert_model_refused(struct vx_ctx *ctx, struct vx_bytes bytes, enum vx_code code,
                             const char *text);

/* A copy with the first `from`, which must be there, replaced. */
struct vx_bytes vx_test_edit(struct vx_ctx *ctx, struct vx_bytes bytes, const char *from,
                             const char *to);

/* A vertex of one copy of a draw is at x y z in the model's coordinates. */
void vx_assert_placed(const struct vx_scene *scene, size_t draw, size_t copy, size_t vertex,
                      double x, double y, double z);

/* The first `count` components of a vertex's attribute are within `tolerance` of `expected`. */
void vx_assert_attribute(const struct vx_scene *scene, size_t draw, enum vx_semantic semantic,
                         size_t vertex, const float *expected, size_t count, float tolerance);
