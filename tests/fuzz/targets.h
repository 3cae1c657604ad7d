#pragma once

#include "proto/base/context.h"

struct vx_fuzz_target {
    const char *name;
    /* Returns NULL, or the promise that the input made us break. */
    const char *(*run)(struct vx_ctx *ctx, struct vx_bytes input);
};

/* NULL when there is none. */
const struct vx_fuzz_target *vx_fuzz_target_named(const char *name);
