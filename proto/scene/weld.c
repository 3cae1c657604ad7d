#include "proto/scene/weld.h"

#include "proto/base/clock.h"

static inline void position_bits(const struct vx_geometry *geometry, size_t vertex,
                                 uint32_t bits[3])
{
    float position[3];
    vx_geometry_position(geometry, vertex, position);
    for (int axis = 0; axis < 3; axis++)
        position[axis] += 0.0f; /* turns -0 into 0 */
    memcpy(bits, position, sizeof position);
}

static inline uint64_t mix(uint64_t value)
{
    value = (value ^ value >> 32) * 0x9e3779b97f4a7c15u;
    return value ^ value >> 29;
}

uint32_t *vx_weld(struct vx_ctx *ctx, const struct vx_geometry *geometry)
{
    size_t slots = 16;
    while (slots < (size_t)geometry->vertex_count + geometry->vertex_count / 4)
        slots *= 2;
    uint32_t *first = vx_alloc(ctx, geometry->vertex_count, sizeof *first);
    uint32_t *table = vx_alloc(ctx, slots, sizeof *table);
    if (!first || !table)
        return NULL;
    memset(table, 0xff, slots * sizeof *table);

    /* A seed that a client cannot know keeps a crafted mesh from filling one chain. The result
     * does not depend on it. */
    uint64_t seed = mix((uint64_t)(vx_now_ms() * 1e6));
    for (uint32_t vertex = 0; vertex < geometry->vertex_count; vertex++) {
        uint32_t bits[3], other[3];
        position_bits(geometry, vertex, bits);
        size_t slot = mix(mix(seed ^ (bits[0] | (uint64_t)bits[1] << 32)) + bits[2]) & (slots - 1);
        for (; table[slot] != VX_NONE; slot = (slot + 1) & (slots - 1)) {
            position_bits(geometry, table[slot], other);
            if (memcmp(bits, other, sizeof bits) == 0)
                break;
        }
        if (table[slot] == VX_NONE)
            table[slot] = vertex;
        first[vertex] = table[slot];
    }
    vx_free(ctx, table);
    return first;
}
