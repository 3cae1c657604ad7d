/* A scene's bytes. They are borrowed from the body, an asset or the arena, and are not aligned. */
#pragma once

#include "proto/base/context.h"

/* An absent index or count. */
#define VX_NONE UINT32_MAX

struct vx_range {
    uint32_t buffer; /* in the scene's buffers, or VX_NONE */
    size_t offset, size;
};

#define VX_NO_RANGE ((struct vx_range){.buffer = VX_NONE})

enum vx_usage { VX_USAGE_DYNAMIC, VX_USAGE_STATIC, VX_USAGE_STREAM };

/* Writes run once every buffer has its initial bytes: buffer by buffer, each list in order. */
struct vx_write {
    size_t offset;
    struct vx_range source; /* never overlaps the bytes it writes */
};

struct vx_buffer {
    const char *name;       /* NULL unless the client named it */
    const uint8_t *bytes;   /* after all writes; never NULL */
    const uint8_t *initial; /* before them; NULL when there are no writes */
    size_t size;
    enum vx_usage usage;
    VX_LIST(struct vx_write) writes;
    bool captured; /* a draw writes into it, so `bytes` does not tell what later draws read */
};
