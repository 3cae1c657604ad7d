/* Assimp recurses and allocates as a file tells it to, so files are held to the limits first. */
#pragma once

#include "proto/base/context.h"

/* Each replaces `*bytes` with what Assimp is to read: UTF-8, for text. */
bool vx_screen_fbx(struct vx_ctx *ctx, struct vx_bytes *bytes);
bool vx_screen_dae(struct vx_ctx *ctx, struct vx_bytes *bytes, double *metres_a_unit);
