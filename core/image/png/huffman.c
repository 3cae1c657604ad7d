#include "core/image/png/huffman.h"

#include "proto/base/bytes.h"

#include <stdlib.h>

/* A leaf is its count above its symbol, so that leaves sort by count. */
enum { SYMBOL_BITS = 16 };

static int compare_leaves(const void *a, const void *b)
{
    uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

/* Rarest first. A code needs two symbols to be complete, so unused ones may be added. */
static size_t sorted_leaves(const uint32_t *counts, size_t symbols, uint64_t *leaves)
{
    size_t used = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++)
        if (counts[symbol])
            leaves[used++] = (uint64_t)counts[symbol] << SYMBOL_BITS | symbol;
    for (size_t symbol = 0; used < 2; symbol++)
        if (!counts[symbol])
            leaves[used++] = symbol;
    qsort(leaves, used, sizeof *leaves, compare_leaves);
    return used;
}

/* Huffman's tree by two queues (van Leeuwen, 1976): the leaves, and the joined nodes behind them,
 * are both in order of weight. Leaves deeper than `longest` are counted there. */
static void count_depths(const uint64_t *leaves, size_t used, unsigned longest, unsigned *at_depth)
{
    uint64_t weights[2 * VX_MAX_SYMBOLS] = {0};
    uint16_t parents[2 * VX_MAX_SYMBOLS] = {0}, depths[2 * VX_MAX_SYMBOLS] = {0};
    for (size_t leaf = 0; leaf < used; leaf++)
        weights[leaf] = leaves[leaf] >> SYMBOL_BITS;
    size_t root = 2 * used - 2, next_leaf = 0, next_joined = used;
    for (size_t node = used; node <= root; node++) {
        for (int side = 0; side < 2; side++) {
            bool take_leaf = next_leaf < used &&
                             (next_joined == node || weights[next_leaf] <= weights[next_joined]);
            size_t child = take_leaf ? next_leaf++ : next_joined++;
            weights[node] += weights[child];
            parents[child] = (uint16_t)node;
        }
    }
    for (size_t node = root; node-- > 0;) {
        depths[node] = depths[parents[node]] + 1;
        if (node < used)
            at_depth[VX_MIN(depths[node], longest)]++;
    }
}

/* Cutting the tree short left too many codes. Each step pairs one of the longest with a shorter
 * one, a level below that one's place, which frees room for one. */
static void make_room(unsigned *at_depth, unsigned longest)
{
    unsigned needed = 0;
    for (unsigned depth = 1; depth <= longest; depth++)
        needed += at_depth[depth] << (longest - depth);
    for (; needed > 1u << longest; needed--) {
        unsigned depth = longest - 1;
        while (!at_depth[depth])
            depth--;
        at_depth[depth]--;
        at_depth[depth + 1] += 2;
        at_depth[longest]--;
    }
}

static uint32_t reversed(uint32_t code, unsigned length)
{
    uint32_t result = 0;
    for (; length; length--, code >>= 1)
        result = result << 1 | (code & 1);
    return result;
}

void vx_huffman_build(struct vx_huffman *table, size_t symbols, unsigned longest)
{
    uint64_t leaves[VX_MAX_SYMBOLS] = {0};
    unsigned at_depth[VX_LONGEST_CODE + 1] = {0}, next_code[VX_LONGEST_CODE + 1] = {0};
    count_depths(leaves, sorted_leaves(table->counts, symbols, leaves), longest, at_depth);
    make_room(at_depth, longest);

    const uint64_t *leaf = leaves;
    for (unsigned depth = longest; depth; depth--)
        for (unsigned index = 0; index < at_depth[depth]; index++)
            table->lengths[(uint16_t)*leaf++] = (uint8_t)depth;
    for (unsigned depth = 2; depth <= longest; depth++)
        next_code[depth] = (next_code[depth - 1] + at_depth[depth - 1]) << 1;
    for (size_t symbol = 0; symbol < symbols; symbol++)
        table->codes[symbol] =
            reversed(next_code[table->lengths[symbol]]++, table->lengths[symbol]);
}
