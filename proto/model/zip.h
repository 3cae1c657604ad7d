/* ZIP archives in memory. All bytes are untrusted. */
#pragma once

#include "proto/base/context.h"

/* One file of an archive, still packed. */
struct vx_zip_entry {
    const char *name;     /* UTF-8; a name in no marked encoding is read as code page 437 */
    const char *raw_name; /* as stored */
    struct vx_bytes packed;
    uint64_t size; /* as declared, and held to when it is unpacked */
    uint32_t crc;
    uint16_t method;
    bool encrypted;
};

struct vx_zip {
    struct vx_zip_entry *entries;
    size_t count;
};

/* Whether the bytes begin as an archive does. */
bool vx_is_zip(struct vx_bytes bytes);

/* Whether they end as one does, whatever was put in front. */
bool vx_ends_as_zip(struct vx_bytes bytes);

/* Lists the archive into the arena, within --max-entries. The entries borrow from `archive`. */
bool vx_zip_list(struct vx_ctx *ctx, struct vx_bytes archive, struct vx_zip *out);

/* Spends --max-unpacked-mb. A stored entry is borrowed, a deflated one is put in the arena. */
bool vx_zip_unpack(struct vx_ctx *ctx, const struct vx_zip_entry *entry, struct vx_bytes *out);
