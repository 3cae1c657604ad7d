/* The members of vx_renderer_counters, with what /metrics says of each. */
#pragma once

#define VX_RENDERER_TOTALS(X)                                       \
    X(buffer_pool_hits, "Buffers taken from the pool")              \
    X(buffer_pool_misses, "Buffers that had to be made")            \
    X(vao_cache_hits, "Draws that found their vertex array")        \
    X(vao_cache_misses, "Vertex arrays that had to be made")        \
    X(program_cache_hits, "Draws that found their program")         \
    X(program_cache_misses, "Programs that had to be compiled")     \
    X(texture_pool_hits, "Textures taken from the pool")            \
    X(texture_pool_misses, "Textures that had to be made")          \
    X(target_cache_hits, "Pictures that found their render target") \
    X(target_cache_misses, "Render targets that had to be made")

#define VX_RENDERER_SIZES(X)                                 \
    X(buffer_pool_bytes, "Memory of pooled buffers")         \
    X(texture_pool_bytes, "Memory of pooled textures")       \
    X(target_cache_bytes, "Memory of cached render targets") \
    X(vao_cache_entries, "Cached vertex arrays")             \
    X(program_cache_entries, "Cached programs")
