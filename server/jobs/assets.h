/* Uploaded bodies, kept by their SHA-256. The least recently used make way for new ones. */
#pragma once

#include "server/jobs/blob.h"
#include "server/worker/protocol.h"

#include <sys/queue.h>

struct vx_asset {
    char id[VX_ASSET_ID_SIZE]; /* first, so that the index can compare ids and assets alike */
    struct vx_blob *blob;
    unsigned pins;
    bool deleted; /* and freed with its last pin */
    TAILQ_ENTRY(vx_asset) by_use;
};

struct vx_assets {
    uint64_t max_bytes, max_count; /* each asset takes whole pages, and a descriptor */
    uint64_t bytes, count;
    uint64_t evictions, removals; /* so far; removals count deletions too */
    void *index;
    TAILQ_HEAD(, vx_asset) by_use; /* the oldest first */
};

void vx_assets_init(struct vx_assets *assets, uint64_t max_bytes, uint64_t max_count);

/* Nothing may be pinned. */
void vx_assets_clear(struct vx_assets *assets);

bool vx_assets_contain(const struct vx_assets *assets, const char *id);

/* Counts as a use. NULL if there is none; else valid until the store next changes. */
struct vx_asset *vx_assets_use(struct vx_assets *assets, const char *id);

/* Takes over a finished, lasting blob, whatever the result. False when pinned assets leave no
 * room, and nothing has then been evicted. */
bool vx_assets_add(struct vx_assets *assets, const char *id, struct vx_blob *blob);

void vx_assets_delete(struct vx_assets *assets, struct vx_asset *asset);

/* A pinned asset is not evicted, and stays valid even if it is deleted. */
void vx_assets_pin(struct vx_asset *asset);
void vx_assets_unpin(struct vx_assets *assets, struct vx_asset *asset);
