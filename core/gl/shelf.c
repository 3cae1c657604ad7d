#include "core/gl/shelf.h"

#include <string.h>

static struct vx_shelved remove_at(struct vx_shelf *shelf, size_t place)
{
    struct vx_shelved item = shelf->items[place];
    shelf->bytes -= item.bytes;
    shelf->count--;
    memmove(&shelf->items[place], &shelf->items[place + 1], (shelf->count - place) * sizeof item);
    return item;
}

bool vx_shelf_take(struct vx_shelf *shelf, const struct vx_shelf_key *key, struct vx_shelved *out)
{
    for (size_t place = shelf->count; place-- > 0;) {
        if (memcmp(&shelf->items[place].key, key, sizeof *key) == 0) {
            *out = remove_at(shelf, place);
            shelf->tally.hits++;
            return true;
        }
    }
    *out = (struct vx_shelved){.key = *key};
    shelf->tally.misses++;
    return false;
}

static void evict_one(struct vx_shelf *shelf)
{
    size_t victim = 0;
    for (size_t place = 1; place < shelf->count; place++)
        if (shelf->items[place].rank < shelf->items[victim].rank)
            victim = place;
    struct vx_shelved item = remove_at(shelf, victim);
    shelf->destroy(&item);
}

void vx_shelf_put(struct vx_shelf *shelf, const struct vx_shelved *item)
{
    if (item->bytes > shelf->budget) {
        shelf->destroy(item);
        return;
    }
    while (shelf->count == VX_SHELF_PLACES || shelf->bytes + item->bytes > shelf->budget)
        evict_one(shelf);
    shelf->items[shelf->count++] = *item;
    shelf->bytes += item->bytes;
}
