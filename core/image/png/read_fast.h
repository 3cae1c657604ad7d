/* A shortcut for the PNGs that large textures are, several times as fast as libpng with zlib.
 * libpng is its portable twin, and reads whatever it declines. */
#pragma once

#include "core/image/codec/shrinker.h"

/* Reads a picture that is not interlaced and has `channels` of 8 bits, with no palette or colour
 * key. `chunks` is its file from the first IDAT chunk on. Pushes either every row, or none and
 * leaves `taken` false. */
bool vx_png_read_fast(struct vx_ctx *ctx, struct vx_bytes chunks, unsigned channels,
                      struct vx_shrinker *shrinker, bool *taken);
