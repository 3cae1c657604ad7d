#include "proto/scene/indices.h"

#include "proto/base/cpu.h"
#include "proto/scene/geometry.h"

/* A fixed count is what lets the compiler vectorise the inner loop at -O2. */
enum { BLOCK = 256 };

uint64_t vx_topology_primitives(enum vx_topology topology, uint64_t vertices)
{
    unsigned corners = vx_topology_corners(topology);
    if (!vx_topology_restarts(topology))
        return vertices / corners;
    return vertices < corners ? 0 : topology == VX_LINE_LOOP ? vertices : vertices - corners + 1;
}

VX_INLINE void widen(struct vx_index_summary *summary, uint32_t index)
{
    summary->lowest = VX_MIN(summary->lowest, index);
    summary->highest = VX_MAX(summary->highest, index);
}

VX_INLINE struct vx_index_summary extremes_of(const uint8_t *indices, enum vx_type type,
                                              size_t count)
{
    struct vx_index_summary summary = {.lowest = UINT32_MAX};
    size_t done = 0;
    for (; count - done >= BLOCK; done += BLOCK)
        for (size_t i = 0; i < BLOCK; i++)
            widen(&summary, vx_index_read(indices, type, done + i));
    for (; done < count; done++)
        widen(&summary, vx_index_read(indices, type, done));
    return summary;
}

VX_INLINE struct vx_index_summary extremes(const uint8_t *indices, enum vx_type type, size_t count)
{
    return type == VX_UINT32   ? extremes_of(indices, VX_UINT32, count)
           : type == VX_UINT16 ? extremes_of(indices, VX_UINT16, count)
                               : extremes_of(indices, VX_UINT8, count);
}

#ifdef VX_HAVE_AVX2
VX_AVX2 static struct vx_index_summary extremes_avx2(const uint8_t *indices, enum vx_type type,
                                                     size_t count)
{
    return extremes(indices, type, count);
}
#endif

static struct vx_index_summary find_extremes(const uint8_t *indices, enum vx_type type,
                                             size_t count)
{
#ifdef VX_HAVE_AVX2
    if (vx_cpu_has_avx2())
        return extremes_avx2(indices, type, count);
#endif
    return extremes(indices, type, count);
}

static struct vx_index_summary summarize_runs(const uint8_t *indices, enum vx_type type,
                                              size_t count, enum vx_topology topology)
{
    struct vx_index_summary summary = {.lowest = UINT32_MAX};
    size_t run_start = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t index = vx_index_read(indices, type, i);
        if (index == vx_restart_index(type)) {
            summary.primitives += vx_topology_primitives(topology, i - run_start);
            run_start = i + 1;
        } else {
            widen(&summary, index);
        }
    }
    summary.primitives += vx_topology_primitives(topology, count - run_start);
    return summary;
}

struct vx_index_summary vx_summarize_indices(const uint8_t *indices, enum vx_type type,
                                             size_t count, enum vx_topology topology)
{
    struct vx_index_summary summary = find_extremes(indices, type, count);
    if (vx_topology_restarts(topology) && summary.highest == vx_restart_index(type))
        return summarize_runs(indices, type, count, topology);
    summary.primitives = vx_topology_primitives(topology, count);
    return summary;
}
