/* PNG, JPEG and WebP, still or animated. The same frames always give the same bytes. */
#pragma once

#include "core/image/pixels.h"
#include "proto/scene/options.h"

/* Encodes straight-alpha frames of one size into the arena, by the resolved options' format,
 * quality, compression and duration. Several frames loop for ever; JPEG takes one, laid on white.
 */
bool vx_encode(struct vx_ctx *ctx, const struct vx_pixels *frames, size_t count,
               const struct vx_options *options, struct vx_bytes *out);

const char *vx_picture_media_type(enum vx_picture_format format);
