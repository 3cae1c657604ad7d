/* What the encoders and decoders share in their use of libraries. */
#pragma once

#include "proto/base/context.h"

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

/* For a library whose own allocation, outside the arena, was refused. Returns false. */
bool vx_library_out_of_memory(struct vx_ctx *ctx, const char *library);

/* Left to itself, libjpeg prints its warnings and exits on an error. */
struct vx_jpeg_errors {
    struct jpeg_error_mgr manager;
    jmp_buf escape;
};

/* A silent error manager that jumps to `escape`. */
struct jpeg_error_mgr *vx_jpeg_errors_start(struct vx_jpeg_errors *errors);
