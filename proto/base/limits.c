#include "proto/base/limits.h"

#define X(name, flag, initial, ...) initial,
const struct vx_limits vx_default_limits = {{VX_LIMITS(X)}};
#undef X

const char *vx_limit_flag(enum vx_limit limit)
{
#define X(name, flag, ...) flag,
    static const char *const flags[] = {VX_LIMITS(X)};
#undef X
    return flags[limit];
}

uint64_t vx_limit_amount(const struct vx_limits *limits, enum vx_limit limit)
{
    uint64_t value = limits->value[limit];
    switch (limit) {
    case VX_LIMIT_BODY_MB:
    case VX_LIMIT_UNPACKED_MB:
    case VX_LIMIT_BUFFERS_MB:
    case VX_LIMIT_MEMORY_MB: return value << 20;
    case VX_LIMIT_SHADER_KB: return value << 10;
    default: return value;
    }
}
