/* A job's context and a seeded random source, for tests. */
#pragma once

#include "proto/base/context.h"

#include <criterion/criterion.h>
#include <stdarg.h>

/* A fresh context with the default limits, which the test may change through vx_test_limits. It
 * is freed when the test's process ends. */
struct vx_ctx *vx_test_ctx(void);
struct vx_limits *vx_test_limits(struct vx_ctx *ctx);

/* A copy of exactly this size in the arena, so that sanitizers see a read past its end. */
struct vx_bytes vx_test_copy(struct vx_ctx *ctx, const void *bytes, size_t size);

/* Formats into the arena. */
char *vx_test_vformat(struct vx_ctx *ctx, const char *format, va_list arguments);

/* Likewise into memory that lasts until the test ends. */
VX_PRINTF(1) const char *vx_test_format(const char *format, ...);

/* A file, by its path from the top of the checkout, in the arena. */
struct vx_bytes vx_test_file(struct vx_ctx *ctx, const char *path);

/* SplitMix64. Any state is a valid seed. */
uint64_t vx_test_random(uint64_t *state);
uint32_t vx_test_below(uint64_t *state, uint32_t bound);
double vx_test_between(uint64_t *state, double low, double high);

#define vx_assert_ok(ctx, call)                                                               \
    do {                                                                                      \
        bool succeeded = (call);                                                              \
        cr_assert(succeeded, "%s: %s", vx_code_name((ctx)->error.code), (ctx)->error.detail); \
    } while (0)

/* The job failed with this code, and its detail mentions `text`. */
void vx_assert_error(const struct vx_ctx *ctx, enum vx_code code, const char *text);

static inline bool vx_test_warned(const struct vx_ctx *ctx, enum vx_warning warning)
{
    return ctx->warnings.raised >> warning & 1;
}
