#include "proto/model/gltf/compression/meshopt_khr.h"

#include <math.h>

enum { GROUP = 16, LONGEST_BLOCK = 256, BLOCK_BYTES = 8192, SHORTEST_TAIL = 24 };
enum plane_kind { PLANE_NARROW, PLANE_WIDE, PLANE_ZERO, PLANE_LITERAL };
enum channel_kind { CHANNEL_BYTES, CHANNEL_SHORTS, CHANNEL_XOR };

/* NULL when there are not that many left. */
static const uint8_t *take(struct vx_bytes *input, size_t size)
{
    if (size > input->size)
        return NULL;
    input->data += size;
    input->size -= size;
    return input->data - size;
}

static unsigned two_bits(const uint8_t *packed, size_t index)
{
    return packed[index / 4] >> index % 4 * 2 & 3;
}

/* Sixteen fields of `bits` each. A field of all ones stands for a whole byte that follows. */
static bool read_group(struct vx_bytes *input, unsigned bits, uint8_t *out)
{
    const uint8_t *fields = take(input, GROUP * bits / 8);
    if (!fields)
        return false;
    if (bits == 0) {
        memset(out, 0, GROUP);
        return true;
    }
    unsigned ones = (1u << bits) - 1;
    for (unsigned i = 0; i < GROUP; i++) {
        unsigned shift = bits == 1 ? i % 8 : 8 - bits - i * bits % 8;
        out[i] = fields[i * bits / 8] >> shift & ones;
        if (out[i] == ones && bits < 8) {
            const uint8_t *whole = take(input, 1);
            if (!whole)
                return false;
            out[i] = *whole;
        }
    }
    return true;
}

/* The differences at one byte position, for all `count` elements of a block. */
static bool read_plane(struct vx_bytes *input, enum plane_kind kind, size_t count, uint8_t *out)
{
    static const uint8_t widths[] = {0, 1, 2, 4, 8};
    if (kind == PLANE_ZERO) {
        memset(out, 0, count);
        return true;
    }
    size_t groups = (count + GROUP - 1) / GROUP;
    const uint8_t *start = take(input, kind == PLANE_LITERAL ? count : (groups + 3) / 4);
    if (!start)
        return false;
    if (kind == PLANE_LITERAL) {
        memcpy(out, start, count);
        return true;
    }
    for (size_t i = 0; i < groups; i++)
        if (!read_group(input, widths[two_bits(start, i) + (kind == PLANE_WIDE)], out + i * GROUP))
            return false;
    return true;
}

/* Adds zigzag-coded differences to each `bits`-wide lane of a word. */
static uint32_t add_lanes(uint32_t word, uint32_t differences, unsigned bits)
{
    uint32_t sum = 0, mask = (1u << bits) - 1;
    for (unsigned shift = 0; shift < 32; shift += bits) {
        uint32_t zigzag = differences >> shift & mask;
        sum |= (((word >> shift) + (zigzag >> 1 ^ -(zigzag & 1))) & mask) << shift;
    }
    return sum;
}

static uint32_t next_word(uint32_t word, uint32_t difference, uint8_t channel)
{
    unsigned turn = channel >> 4;
    switch (channel & 3) {
    case CHANNEL_BYTES: return add_lanes(word, difference, 8);
    case CHANNEL_SHORTS: return add_lanes(word, difference, 16);
    default: return word ^ (difference >> turn | difference << (-turn & 31));
    }
}

/* `previous` is the element before the block, and `channels` has a byte for each of its words. */
static bool read_block(struct vx_bytes *input, const uint8_t *previous, const uint8_t *channels,
                       size_t count, size_t stride, uint8_t *out)
{
    const uint8_t *kinds = take(input, stride / 4);
    if (!kinds)
        return false;
    for (size_t offset = 0; offset < stride; offset += 4) {
        uint8_t planes[4][LONGEST_BLOCK], channel = channels[offset / 4];
        if ((channel & 3) > CHANNEL_XOR)
            return false;
        for (size_t byte = 0; byte < 4; byte++)
            if (!read_plane(input, two_bits(kinds, offset + byte), count, planes[byte]))
                return false;
        uint32_t word = vx_load_u32(previous + offset);
        for (size_t i = 0; i < count; i++) {
            uint8_t difference[4] = {planes[0][i], planes[1][i], planes[2][i], planes[3][i]};
            word = next_word(word, vx_load_u32(difference), channel);
            memcpy(out + i * stride + offset, &word, sizeof word);
        }
    }
    return true;
}

bool vx_meshopt_is_version_1(struct vx_bytes packed)
{
    return vx_bytes_start_with(packed, "\xA1");
}

bool vx_meshopt_decode_version_1(struct vx_bytes packed, size_t count, size_t stride, uint8_t *out)
{
    size_t tail = stride + stride / 4, padded_tail = VX_MAX(tail, SHORTEST_TAIL);
    if (packed.size < 1 + padded_tail)
        return false;
    const uint8_t *baseline = packed.data + packed.size - tail;
    struct vx_bytes input = {packed.data + 1, packed.size - 1 - padded_tail};
    size_t block = VX_MIN(BLOCK_BYTES / stride / GROUP * GROUP, LONGEST_BLOCK);
    for (size_t first = 0; first < count; first += block) {
        uint8_t *at = out + first * stride;
        if (!read_block(&input, first ? at - stride : baseline, baseline + stride,
                        VX_MIN(block, count - first), stride, at))
            return false;
    }
    return input.size == 0;
}

void vx_meshopt_unfilter_color(uint8_t *elements, size_t count, size_t stride)
{
    size_t size = stride / 4;
    int32_t full = size == 1 ? UINT8_MAX : UINT16_MAX;
    for (uint8_t *at = elements; at < elements + count * stride; at += stride) {
        int32_t stored[4];
        for (size_t i = 0; i < 4; i++) {
            stored[i] = size == 1 ? at[i] : vx_load_u16(at + 2 * i);
            if ((i == 1 || i == 2) && stored[i] > full / 2)
                stored[i] -= full + 1;
        }
        /* Alpha's highest set bit marks how many bits the components use. */
        int32_t largest = (int32_t)(UINT32_MAX >> __builtin_clz(stored[3] | 1));
        int32_t luma = stored[0], orange = stored[1], green = stored[2];
        int32_t alpha = (stored[3] << 1 & largest) | (stored[3] & 1);
        int32_t color[4] = {luma + orange - green, luma + green, luma - orange - green, alpha};
        for (size_t i = 0; i < 4; i++) {
            double share = (double)VX_MIN(VX_MAX(color[i], 0), largest) / largest;
            uint16_t scaled = (uint16_t)lround(share * full);
            memcpy(at + i * size, &scaled, size);
        }
    }
}
