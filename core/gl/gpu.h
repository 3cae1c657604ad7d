/* The device, with everything that is kept on it between requests. */
#pragma once

#include "core/gl/buffer_pool.h"
#include "core/gl/device.h"
#include "core/gl/program_cache.h"
#include "core/gl/target_cache.h"
#include "core/gl/texture_pool.h"
#include "core/gl/vao_cache.h"

enum { VX_STUDIO_TABLE_SIDE = 256 };

struct vx_renderer {
    struct vx_device device;
    struct vx_buffer_pool buffers;
    struct vx_vao_cache vaos;
    struct vx_program_cache programs;
    struct vx_texture_pool textures;
    struct vx_target_cache targets;
    GLuint samplers[VX_SLOT_COUNT]; /* for the built-in shader, whose maps may share an image */

    bool plain_paths;
    unsigned warmed; /* how many of the common requests have been rehearsed */

    /* The studio shader's shade (low byte) and gloss (next byte) by normal. */
    bool has_studio_table;
    uint16_t studio_table[VX_STUDIO_TABLE_SIDE * VX_STUDIO_TABLE_SIDE + 1];
};
