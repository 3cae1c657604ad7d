#include "server/jobs/assets.h"

#include <search.h>
#include <stdlib.h>
#include <unistd.h>

static int compare_ids(const void *a, const void *b)
{
    return strcmp(a, b);
}

static uint64_t cost_of(const struct vx_blob *blob)
{
    uint64_t page = (uint64_t)getpagesize();
    return (blob->size + page - 1) / page * page;
}

void vx_assets_init(struct vx_assets *assets, uint64_t max_bytes, uint64_t max_count)
{
    *assets = (struct vx_assets){.max_bytes = max_bytes, .max_count = max_count};
    TAILQ_INIT(&assets->by_use);
}

static void free_if_unused(struct vx_assets *assets, struct vx_asset *asset)
{
    if (!asset->deleted || asset->pins)
        return;
    assets->bytes -= cost_of(asset->blob);
    assets->count--;
    vx_blob_release(asset->blob);
    free(asset);
}

void vx_assets_delete(struct vx_assets *assets, struct vx_asset *asset)
{
    tdelete(asset, &assets->index, compare_ids);
    TAILQ_REMOVE(&assets->by_use, asset, by_use);
    assets->removals++;
    asset->deleted = true;
    free_if_unused(assets, asset);
}

void vx_assets_clear(struct vx_assets *assets)
{
    for (struct vx_asset *asset = TAILQ_FIRST(&assets->by_use), *next; asset; asset = next) {
        next = TAILQ_NEXT(asset, by_use);
        vx_assets_delete(assets, asset);
    }
}

bool vx_assets_contain(const struct vx_assets *assets, const char *id)
{
    return tfind(id, &assets->index, compare_ids);
}

struct vx_asset *vx_assets_use(struct vx_assets *assets, const char *id)
{
    struct vx_asset **found = tfind(id, &assets->index, compare_ids);
    if (!found)
        return NULL;
    TAILQ_REMOVE(&assets->by_use, *found, by_use);
    TAILQ_INSERT_TAIL(&assets->by_use, *found, by_use);
    return *found;
}

/* Whether evicting makes room for one more of this cost. It evicts only `for_real`. */
static bool make_room(struct vx_assets *assets, uint64_t cost, bool for_real)
{
    uint64_t bytes = assets->bytes + cost, count = assets->count + 1;
    struct vx_asset *asset = TAILQ_FIRST(&assets->by_use);
    while (bytes > assets->max_bytes || count > assets->max_count) {
        if (!asset)
            return false;
        struct vx_asset *next = TAILQ_NEXT(asset, by_use);
        if (!asset->pins) {
            bytes -= cost_of(asset->blob);
            count--;
            if (for_real) {
                assets->evictions++;
                vx_assets_delete(assets, asset);
            }
        }
        asset = next;
    }
    return true;
}

bool vx_assets_add(struct vx_assets *assets, const char *id, struct vx_blob *blob)
{
    if (vx_assets_use(assets, id)) {
        vx_blob_release(blob);
        return true;
    }
    struct vx_asset *asset = calloc(1, sizeof *asset);
    if (asset)
        VX_SET_TEXT(asset->id, id);
    if (!asset || !make_room(assets, cost_of(blob), false) ||
        !tsearch(asset, &assets->index, compare_ids)) {
        free(asset);
        vx_blob_release(blob);
        return false;
    }
    make_room(assets, cost_of(blob), true);
    vx_blob_settle(blob);
    asset->blob = blob;
    assets->bytes += cost_of(blob);
    assets->count++;
    TAILQ_INSERT_TAIL(&assets->by_use, asset, by_use);
    return true;
}

void vx_assets_pin(struct vx_asset *asset)
{
    asset->pins++;
}

void vx_assets_unpin(struct vx_assets *assets, struct vx_asset *asset)
{
    asset->pins--;
    free_if_unused(assets, asset);
}
