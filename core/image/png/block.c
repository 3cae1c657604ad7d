#include "core/image/png/block.h"

#include "core/image/png/huffman.h"
#include "proto/base/cpu.h"

enum {
    END_OF_BLOCK = 256,
    FIRST_LENGTH = 257,
    DISTANCE_SYMBOLS = 30,
    HEADER_SYMBOLS = 19,
    LONGEST_HEADER_CODE = 7,
    MOST_OVERHEAD = 640, /* bytes of the header, the ending and the writer's overrun */
};

/* A symbol, and the bits that say where in its range a value lies. */
struct symbol {
    uint32_t index, extra_bits, extra;
};

struct block {
    struct vx_huffman main, distances;
    uint64_t extra_bits;
};

struct bits {
    uint8_t *at;
    uint64_t pending;
    uint64_t count;
};

/* Up to 56 bits at once. Writes eight bytes whatever the count. */
static inline void put(struct bits *bits, uint64_t value, unsigned count)
{
    bits->pending |= value << bits->count;
    bits->count += count;
    memcpy(bits->at, &bits->pending, 8);
    bits->at += bits->count / 8;
    bits->pending >>= bits->count & 56;
    bits->count %= 8;
}

static inline void put_symbol(struct bits *bits, const struct vx_huffman *table,
                              struct symbol symbol)
{
    unsigned length = table->lengths[symbol.index];
    put(bits, table->codes[symbol.index] | (uint64_t)symbol.extra << length,
        length + symbol.extra_bits);
}

/* The ranges of symbols double in size after every 2^`group_bits` of them. */
static inline struct symbol ranged_symbol(uint32_t value, unsigned group_bits)
{
    unsigned extra_bits = 31 - (unsigned)__builtin_clz(value >> group_bits | 1);
    return (struct symbol){(extra_bits << group_bits) + (value >> extra_bits), extra_bits,
                           value & ((1u << extra_bits) - 1)};
}

static inline struct symbol length_symbol(uint32_t length)
{
    if (length == VX_LONGEST_MATCH)
        return (struct symbol){.index = VX_MAX_SYMBOLS - 1};
    struct symbol symbol = ranged_symbol(length - VX_SHORTEST_MATCH, 2);
    symbol.index += FIRST_LENGTH;
    return symbol;
}

static inline struct symbol distance_symbol(uint32_t distance)
{
    return ranged_symbol(distance - 1, 1);
}

static void count_symbols(struct block *block, const uint8_t *bytes, const struct vx_match *match)
{
    /* Apart, so that a run of one value does not wait on one counter. */
    uint32_t counts[4][256] = {0};
    for (;; bytes += match++->length) {
        size_t left = match->literals;
        for (; left >= 4; left -= 4, bytes += 4) {
#pragma GCC unroll 4
            for (int lane = 0; lane < 4; lane++)
                counts[lane][bytes[lane]]++;
        }
#pragma GCC unroll 3
        for (size_t lane = 0; lane < 3; lane++)
            counts[lane][bytes[lane]] += lane < left;
        bytes += left;
        if (!match->length)
            break;
        struct symbol length = length_symbol(match->length);
        struct symbol distance = distance_symbol(match->distance);
        block->main.counts[length.index]++;
        block->distances.counts[distance.index]++;
        block->extra_bits += length.extra_bits + distance.extra_bits;
    }
    for (int value = 0; value < 256; value++)
        block->main.counts[value] =
            counts[0][value] + counts[1][value] + counts[2][value] + counts[3][value];
    block->main.counts[END_OF_BLOCK] = 1;
}

static uint64_t coded_bits(const struct vx_huffman *table)
{
    uint64_t total = 0;
    for (size_t symbol = 0; symbol < VX_MAX_SYMBOLS; symbol++)
        total += (uint64_t)table->counts[symbol] * table->lengths[symbol];
    return total;
}

static size_t without_last_zeros(const uint8_t *lengths, size_t count)
{
    while (!lengths[count - 1])
        count--;
    return count;
}

/* The header's symbol for the code lengths at `lengths[at]`, and how many of them it covers. */
static struct symbol header_symbol(const uint8_t *lengths, size_t at, size_t count, size_t *covered)
{
    uint32_t run = 1;
    while (at + run < count && run < 138 && lengths[at + run] == lengths[at])
        run++;
    if (run >= 3 && !lengths[at]) {
        *covered = run;
        return run >= 11 ? (struct symbol){18, 7, run - 11} : (struct symbol){17, 3, run - 3};
    }
    if (run >= 3 && at && lengths[at - 1] == lengths[at]) {
        *covered = VX_MIN(run, 6);
        return (struct symbol){16, 2, (uint32_t)*covered - 3};
    }
    *covered = 1;
    return (struct symbol){.index = lengths[at]};
}

static void put_header(struct bits *bits, const struct block *block, bool last)
{
    static const uint8_t order[HEADER_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    size_t main_count = without_last_zeros(block->main.lengths, VX_MAX_SYMBOLS);
    size_t distance_count = without_last_zeros(block->distances.lengths, DISTANCE_SYMBOLS);
    uint8_t lengths[VX_MAX_SYMBOLS + DISTANCE_SYMBOLS], ordered[HEADER_SYMBOLS];
    memcpy(lengths, block->main.lengths, main_count);
    memcpy(lengths + main_count, block->distances.lengths, distance_count);

    struct vx_huffman table = {0};
    size_t count = main_count + distance_count, covered;
    for (size_t at = 0; at < count; at += covered)
        table.counts[header_symbol(lengths, at, count, &covered).index]++;
    vx_huffman_build(&table, HEADER_SYMBOLS, LONGEST_HEADER_CODE);
    for (size_t index = 0; index < HEADER_SYMBOLS; index++)
        ordered[index] = table.lengths[order[index]];
    size_t ordered_count = without_last_zeros(ordered, HEADER_SYMBOLS);

    put(bits, last, 1);
    put(bits, 2, 2); /* dynamic codes */
    put(bits, main_count - FIRST_LENGTH, 5);
    put(bits, distance_count - 1, 5);
    put(bits, ordered_count - 4, 4);
    for (size_t index = 0; index < ordered_count; index++)
        put(bits, ordered[index], 3);
    for (size_t at = 0; at < count; at += covered)
        put_symbol(bits, &table, header_symbol(lengths, at, count, &covered));
}

/* The first `count` of four literals. */
static inline void put_literals(struct bits *bits, const struct vx_huffman *table,
                                const uint8_t *bytes, size_t count)
{
    uint64_t value = 0;
    unsigned length = 0;
#pragma GCC unroll 4
    for (size_t lane = 0; lane < 4; lane++) {
        uint32_t wanted = -(uint32_t)(lane < count);
        value |= (uint64_t)(table->codes[bytes[lane]] & wanted) << length;
        length += table->lengths[bytes[lane]] & wanted;
    }
    put(bits, value, length);
}

VX_INLINE struct bits put_matches(struct bits bits, const struct block *block, const uint8_t *bytes,
                                  const struct vx_match *match)
{
    for (;; bytes += match++->length) {
        size_t left = match->literals;
        for (; left >= 4; left -= 4, bytes += 4)
            put_literals(&bits, &block->main, bytes, 4);
        put_literals(&bits, &block->main, bytes, left);
        bytes += left;
        if (!match->length)
            return bits;
        put_symbol(&bits, &block->main, length_symbol(match->length));
        put_symbol(&bits, &block->distances, distance_symbol(match->distance));
    }
}

#ifdef VX_HAVE_AVX2
/* The same code, compiled with the shifts of BMI2. */
VX_AVX2 static struct bits put_matches_avx2(struct bits bits, const struct block *block,
                                            const uint8_t *bytes, const struct vx_match *matches)
{
    return put_matches(bits, block, bytes, matches);
}
#endif

static struct bits put_body(struct bits bits, const struct block *block, const uint8_t *bytes,
                            const struct vx_match *matches)
{
#ifdef VX_HAVE_AVX2
    if (vx_cpu_has_avx2())
        return put_matches_avx2(bits, block, bytes, matches);
#endif
    return put_matches(bits, block, bytes, matches);
}

static void put_ending(struct bits *bits, const struct block *block, bool last)
{
    put_symbol(bits, &block->main, (struct symbol){.index = END_OF_BLOCK});
    /* Only a stored block can pad to a whole byte, so an empty one follows. */
    if (!last)
        put(bits, 0, 3);
    put(bits, 0, -bits->count % 8);
    if (!last)
        put(bits, 0xffff0000, 32);
}

bool vx_deflate_block(struct vx_ctx *ctx, const uint8_t *bytes, const struct vx_match *matches,
                      bool last, struct vx_bytes *out)
{
    struct block block = {0};
    count_symbols(&block, bytes, matches);
    /* One bit short of the longest, so that the codes of a pixel can be put at once. */
    vx_huffman_build(&block.main, VX_MAX_SYMBOLS, VX_LONGEST_CODE - 1);
    vx_huffman_build(&block.distances, DISTANCE_SYMBOLS, VX_LONGEST_CODE);

    uint64_t body_bits = coded_bits(&block.main) + coded_bits(&block.distances) + block.extra_bits;
    uint8_t *start = vx_alloc(ctx, body_bits / 8 + MOST_OVERHEAD, 1);
    if (!start)
        return false;
    struct bits bits = {.at = start};
    put_header(&bits, &block, last);
    bits = put_body(bits, &block, bytes, matches);
    put_ending(&bits, &block, last);
    *out = (struct vx_bytes){start, (size_t)(bits.at - start)};
    return true;
}
