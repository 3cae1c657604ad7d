#pragma once

#include "proto/base/context.h"

/* Puts every thread of this process, for good, where it can compute and use the descriptors that
 * it has, and nothing else: no files, sockets, programs or threads, and no reach into another
 * process. Refused calls fail with EPERM. Its memory may grow by --worker-memory-mb, and by
 * `shared_bytes` of mapped files. The context needs no arena. */
bool vx_confine(struct vx_ctx *ctx, uint64_t shared_bytes);
