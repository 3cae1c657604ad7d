/* Bodies in memory files, which a worker maps without a copy and cannot change. */
#pragma once

#include "proto/base/bytes.h"

enum { VX_MAX_SPARE_BLOBS = 16 };

/* Fresh pages cost several times what the copy into them does, so the files of finished jobs are
 * used again, once the kernel confirms that no worker still has them open or mapped. */
struct vx_blobs {
    uint64_t bytes_in_flight; /* of all blobs but those of assets */
    uint64_t bytes_lent;      /* of the spares that unfinished blobs have taken */
    bool recycling;           /* false where the kernel cannot confirm that */
    struct vx_blob *spares;   /* the latest first */
};

struct vx_blob {
    struct vx_blobs *owner; /* NULL once it is an asset's */
    int descriptor;
    uint64_t size;
    bool recyclable;
    uint64_t file_size;  /* past `size` lie an earlier body's bytes, until it is finished */
    uint8_t *window;     /* a mapping for writing; only large files that are reused have one */
    uint64_t bytes_lent; /* the size of the spare that it took, until it is finished */
    double spare_since_ms;
    struct vx_blob *next;
};

void vx_blobs_init(struct vx_blobs *blobs);

/* Closes the spares that are too many or too old, and returns when to call it again. An infinite
 * time closes all. */
double vx_blobs_tick(struct vx_blobs *blobs, double now_ms);

/* An empty blob for about `expected` bytes; a `lasting` one can become an asset's. NULL when the
 * system has no memory or descriptor for it. */
struct vx_blob *vx_blob_create(struct vx_blobs *blobs, uint64_t expected, bool lasting);
bool vx_blob_append(struct vx_blob *blob, const void *bytes, size_t size);

/* After this it holds its own bytes and no others, and can be shared. */
bool vx_blob_finish(struct vx_blob *blob);

/* Stops counting a lasting blob as in flight. */
void vx_blob_settle(struct vx_blob *blob);

/* A new descriptor through which the blob can only be read, or -1. */
int vx_blob_share(const struct vx_blob *blob);

/* Takes the bytes that it reads off `*effort`, and gives up with false when that runs out. */
bool vx_blob_equal(const struct vx_blob *a, const struct vx_blob *b, uint64_t *effort);

/* Takes NULL. */
void vx_blob_release(struct vx_blob *blob);
