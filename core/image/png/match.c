/* A greedy search that steps by whole pixels, where general compressors step by bytes, and unless
 * asked takes no match shorter than four pixels: those save little on coloured surfaces and cost
 * the most time. Where nothing repeats it takes longer steps, and grows the next match backwards.
 */
#include "core/image/png/match.h"

#include "proto/base/cpu.h"

#ifdef VX_HAVE_AVX2
#include <immintrin.h>
#endif

enum {
    HASH_BITS = 12,
    PAIR = 8,
    PROBE = 16,
    MISSES_A_SKIP = 4,
    MOST_SKIPPED_PIXELS = 8,
    TAIL = 64
};

struct search {
    const uint8_t *bytes;
    uint32_t size, last_distance;
    bool pairs;
    /* Positions modulo 65536, by the hash of so many pixels there. The longer ones are for
     * gradients, in which every short pattern is common. */
    uint16_t by_two[1 << HASH_BITS], by_four[1 << HASH_BITS];
    uint16_t by_eight[1 << HASH_BITS], by_sixteen[1 << HASH_BITS];
};

struct candidate {
    uint32_t length, distance;
    int worth;
};

/* How many bytes are equal, up to the longest match. */
typedef uint32_t comparison(const uint8_t *a, const uint8_t *b);

static inline uint32_t common_length(const uint8_t *a, const uint8_t *b)
{
    for (uint32_t length = 0; length < VX_LONGEST_MATCH; length += 8) {
        uint64_t different = vx_load_u64(a + length) ^ vx_load_u64(b + length);
        if (different)
            return VX_MIN(length + (uint32_t)__builtin_ctzll(different) / 8, VX_LONGEST_MATCH);
    }
    return VX_LONGEST_MATCH;
}

#ifdef VX_HAVE_AVX2
VX_AVX2 static inline uint32_t common_length_avx2(const uint8_t *a, const uint8_t *b)
{
    for (uint32_t length = 0; length < VX_LONGEST_MATCH; length += 32) {
        __m256i equal = _mm256_cmpeq_epi8(_mm256_loadu_si256((const __m256i *)(a + length)),
                                          _mm256_loadu_si256((const __m256i *)(b + length)));
        uint32_t different = ~(uint32_t)_mm256_movemask_epi8(equal);
        if (different)
            return VX_MIN(length + (uint32_t)__builtin_ctz(different), VX_LONGEST_MATCH);
    }
    return VX_LONGEST_MATCH;
}
#endif

VX_INLINE uint64_t mix(uint64_t hash, const uint8_t *at)
{
    return ((hash ^ vx_load_u64(at)) * 0x9e3779b185ebca87 ^ vx_load_u64(at + 8)) *
           0xc2b2ae3d27d4eb4f;
}

/* Notes this position under its hash, and returns the distance to the one that was there. */
VX_INLINE uint32_t remember(uint16_t *table, uint64_t hash, uint32_t at)
{
    uint16_t *slot = &table[hash >> (64 - HASH_BITS)], distance = (uint16_t)(at - *slot);
    *slot = (uint16_t)at;
    return distance;
}

/* Another distance in place of one that cannot be used spares a branch. */
VX_INLINE uint32_t in_reach(uint32_t distance, uint32_t at)
{
    return distance - 1 < VX_MIN(at, VX_FARTHEST_MATCH) ? distance : 1;
}

VX_INLINE void consider(const struct search *search, comparison *compare, uint32_t at,
                        uint32_t distance, struct candidate *best)
{
    distance = in_reach(distance, at);
    const uint8_t *here = search->bytes + at, *there = here - distance;
    if ((vx_load_u64(here) ^ vx_load_u64(there)) | (vx_load_u64(here + 8) ^ vx_load_u64(there + 8)))
        return;
    uint32_t length = compare(here, there);
    /* A bit of distance is taken to cost as much as half a byte of length saves. */
    int worth = 2 * (int)length - (31 - __builtin_clz(distance));
    if (worth > best->worth)
        *best = (struct candidate){length, distance, worth};
}

VX_INLINE struct candidate pair_at(struct search *search, comparison *compare, uint32_t at)
{
    const uint8_t *here = search->bytes + at;
    uint32_t distance =
        in_reach(remember(search->by_two, vx_load_u64(here) * 0x9e3779b185ebca87, at), at);
    if (vx_load_u64(here) != vx_load_u64(here - distance))
        return (struct candidate){0};
    return (struct candidate){.length = compare(here, here - distance), .distance = distance};
}

VX_INLINE struct candidate best_at(struct search *search, comparison *compare, uint32_t at)
{
    struct candidate best = {0};
    consider(search, compare, at, 1, &best); /* a run of zeros, mostly */
    if (best.length == VX_LONGEST_MATCH)
        return best;
    uint64_t hash = mix(0, search->bytes + at);
    consider(search, compare, at, search->last_distance, &best);
    consider(search, compare, at, remember(search->by_four, hash, at), &best);
    hash = mix(hash, search->bytes + at + PROBE);
    consider(search, compare, at, remember(search->by_eight, hash, at), &best);
    if (best.length) {
        hash = mix(mix(hash, search->bytes + at + 2 * PROBE), search->bytes + at + 3 * PROBE);
        consider(search, compare, at, remember(search->by_sixteen, hash, at), &best);
    } else if (search->pairs) {
        best = pair_at(search, compare, at);
    }
    return best;
}

/* A long match may be of a short pattern, which is then found again nearby, for fewer bits. */
VX_INLINE void remember_tail(struct search *search, uint32_t end)
{
    for (uint32_t at = end - TAIL; at < end; at += 4)
        remember(search->by_eight, mix(mix(0, search->bytes + at), search->bytes + at + PROBE), at);
}

VX_INLINE void find(struct search *search, comparison *compare, uint32_t row_size,
                    struct vx_match *next)
{
    const uint8_t *bytes = search->bytes;
    uint32_t at = 1, written = 0, row_end = row_size, misses = 0;
    while (at + VX_SHORTEST_MATCH <= search->size) {
        struct candidate best = best_at(search, compare, at);
        if (best.length) {
            uint32_t start = at, end = VX_MIN(at + best.length, search->size);
            while (start > VX_MAX(written, best.distance) &&
                   bytes[start - 1] == bytes[start - 1 - best.distance])
                start--;
            end = VX_MIN(end, start + VX_LONGEST_MATCH);
            *next++ = (struct vx_match){start - written, (uint16_t)(end - start),
                                        (uint16_t)best.distance};
            if (end - start == VX_LONGEST_MATCH && best.distance > TAIL)
                remember_tail(search, end);
            at = written = end;
            search->last_distance = best.distance > 4 ? best.distance : search->last_distance;
            misses = 0;
            continue;
        }
        at += 4 * VX_MIN(misses / MISSES_A_SKIP, MOST_SKIPPED_PIXELS);
        misses++;
        while (at >= row_end)
            row_end += row_size;
        at += (row_end - at - 1) % 4 + 1; /* to the start of a pixel */
    }
    *next = (struct vx_match){.literals = search->size - written};
}

#ifdef VX_HAVE_AVX2
VX_AVX2 static void find_avx2(struct search *search, uint32_t row_size, struct vx_match *matches)
{
    find(search, common_length_avx2, row_size, matches);
}
#endif

struct vx_match *vx_find_matches(struct vx_ctx *ctx, struct vx_bytes rows, size_t row_size,
                                 bool pairs)
{
    struct vx_match *matches =
        vx_alloc(ctx, rows.size / (pairs ? PAIR : PROBE) + 2, sizeof *matches);
    if (!matches)
        return NULL;
    struct search search = {.bytes = rows.data, .size = (uint32_t)rows.size, .pairs = pairs};
#ifdef VX_HAVE_AVX2
    if (vx_cpu_has_avx2()) {
        find_avx2(&search, (uint32_t)row_size, matches);
        return matches;
    }
#endif
    find(&search, common_length, (uint32_t)row_size, matches);
    return matches;
}
