#include "core/image/jpeg/entropy.h"

#include "proto/base/cpu.h"

enum { LOOKUP_SIZE = 1 << VX_JPEG_LOOKUP_BITS, SIXTEEN_ZEROS = 0xf0, LARGEST_SIZE = 11 };

/* The bits between two markers, first bit highest, and what is carried from block to block. */
struct reader {
    const uint8_t *next, *end;
    uint64_t bits;
    unsigned count;
    unsigned empty_blocks; /* left of a progressive scan's run */
    bool damaged;
};

static struct vx_jpeg_skip skip_for(const struct vx_jpeg_table *table, unsigned lookup)
{
    unsigned bits = 0, coefficients = 0;
    while (bits < VX_JPEG_LOOKUP_BITS && coefficients < DCTSIZE2) {
        struct vx_jpeg_code code = table->codes[(lookup << bits) % LOOKUP_SIZE];
        unsigned size = code.symbol % 16;
        if (!code.length || bits + code.length > VX_JPEG_LOOKUP_BITS)
            break;
        if (!code.symbol)
            return (struct vx_jpeg_skip){bits + code.length, coefficients, true};
        if (!size && code.symbol != SIXTEEN_ZEROS)
            break;
        bits += code.length + size;
        coefficients += code.symbol / 16 + 1;
    }
    /* A skip past the end of any block is never taken. */
    return (struct vx_jpeg_skip){bits, bits ? coefficients : DCTSIZE2, false};
}

bool vx_jpeg_table_build(struct vx_jpeg_table *table, const uint8_t *counts, bool ac)
{
    memset(table, 0, sizeof *table);
    table->symbols = counts + VX_JPEG_LONGEST_CODE;
    int32_t code = 0, index = 0;
    for (int length = 1; length <= VX_JPEG_LONGEST_CODE; length++, code <<= 1) {
        table->offsets[length] = index - code;
        table->ends[length] = code + counts[length - 1];
        if (table->ends[length] >= 1 << length)
            return false;
        for (; code < table->ends[length]; code++) {
            uint8_t symbol = table->symbols[index++];
            if ((ac ? symbol % 16 : symbol) > LARGEST_SIZE)
                return false;
            int spare = VX_JPEG_LOOKUP_BITS - length;
            for (int rest = 0; spare >= 0 && rest < 1 << spare; rest++)
                table->codes[code << spare | rest] = (struct vx_jpeg_code){length, symbol};
        }
    }
    for (unsigned lookup = 0; ac && lookup < LOOKUP_SIZE; lookup++)
        table->skips[lookup] = skip_for(table, lookup);
    table->defined = true;
    return true;
}

/* Copies the bytes up to the next marker, without the zero that follows each 0xff among them. */
static struct reader start_reader(struct vx_bytes *data, uint8_t *scratch)
{
    const uint8_t *at = data->data, *end = at + data->size;
    uint8_t *out = scratch;
    for (;;) {
        const uint8_t *stop = memchr(at, 0xff, (size_t)(end - at));
        out = mempcpy(out, at, (size_t)((stop ? stop : end) - at));
        at = stop ? stop : end;
        if (end - at < 2 || at[1])
            break;
        *out++ = 0xff;
        at += 2;
    }
    memset(out, 0, VX_JPEG_SCRATCH_PADDING);
    *data = (struct vx_bytes){at, (size_t)(end - at)};
    return (struct reader){.next = scratch, .end = out};
}

static bool pass_restart_marker(struct vx_bytes *data, size_t number)
{
    if (data->size < 2 || data->data[1] != JPEG_RST0 + number % 8)
        return false;
    *data = (struct vx_bytes){data->data + 2, data->size - 2};
    return true;
}

/* Leaves at least 56 bits, without a branch. */
VX_INLINE void refill(struct reader *reader)
{
    reader->bits |= __builtin_bswap64(vx_load_u64(reader->next)) >> reader->count;
    reader->next += (63 - reader->count) / 8;
    reader->count |= 56;
}

VX_INLINE uint32_t take(struct reader *reader, unsigned count)
{
    uint32_t value = (uint32_t)(reader->bits >> 1 >> (63 - count));
    reader->bits <<= count;
    reader->count -= count;
    return value;
}

VX_INLINE unsigned take_symbol(struct reader *reader, const struct vx_jpeg_table *table)
{
    struct vx_jpeg_code code = table->codes[reader->bits >> (64 - VX_JPEG_LOOKUP_BITS)];
    if (__builtin_expect(code.length, 1)) {
        take(reader, code.length);
        return code.symbol;
    }
    for (unsigned length = VX_JPEG_LOOKUP_BITS + 1; length <= VX_JPEG_LONGEST_CODE; length++)
        if ((int32_t)(reader->bits >> (64 - length)) < table->ends[length])
            return table->symbols[(int32_t)take(reader, length) + table->offsets[length]];
    reader->damaged = true;
    return 0;
}

/* Values that start with a 0 bit are negative. */
VX_INLINE int take_value(struct reader *reader, unsigned size)
{
    int negative = (int)~((int64_t)reader->bits >> 63);
    return (int)take(reader, size) - (negative & ((1 << size) - 1));
}

/* To spare a branch, coefficients that are not kept overwrite the DC one. */
VX_INLINE void read_ac(struct reader *reader, const struct vx_jpeg_scan *scan,
                       const struct vx_jpeg_scan_part *part, int16_t *block)
{
    const struct vx_jpeg_table *table = part->ac;
    unsigned last = scan->last, last_kept = part->component->last_kept;
    for (unsigned index = VX_MAX(scan->first, 1); index <= last;) {
        refill(reader);
        if (index > last_kept) {
            struct vx_jpeg_skip skip = table->skips[reader->bits >> (64 - VX_JPEG_LOOKUP_BITS)];
            if (index + skip.coefficients <= last) {
                take(reader, skip.bits);
                index += skip.coefficients;
                if (skip.ends_block)
                    return;
                continue;
            }
        }
        unsigned symbol = take_symbol(reader, table), zeros = symbol / 16, size = symbol % 16;
        if (!size && symbol != SIXTEEN_ZEROS) {
            reader->empty_blocks = (1u << zeros) + take(reader, zeros) - 1;
            return;
        }
        index += zeros;
        block[part->component->places[index++]] =
            (int16_t)(take_value(reader, size) * (1 << scan->shift));
    }
}

/* False once the reader has run past its bits, which the padding lets one block do. */
VX_INLINE bool read_block(struct reader *reader, const struct vx_jpeg_scan *scan,
                          const struct vx_jpeg_scan_part *part, int16_t *last_dc, int16_t *block)
{
    int16_t dc = block[0];
    if (part->dc) {
        refill(reader);
        *last_dc = (int16_t)(*last_dc + take_value(reader, take_symbol(reader, part->dc)));
        dc = (int16_t)(*last_dc * (1 << scan->shift));
    }
    if (reader->empty_blocks)
        reader->empty_blocks--;
    else if (part->ac)
        read_ac(reader, scan, part, block);
    block[0] = dc;
    return reader->next - reader->count / 8 <= reader->end;
}

/* A scan of one component has one block an MCU, and no padding to whole MCUs. */
VX_INLINE bool read_mcu(struct reader *reader, const struct vx_jpeg_scan *scan, size_t x, size_t y,
                        int16_t last_dc[3])
{
    for (unsigned index = 0; index < scan->count; index++) {
        const struct vx_jpeg_scan_part *part = &scan->parts[index];
        size_t across = scan->count > 1 ? part->component->info->h_samp_factor : 1;
        size_t down = scan->count > 1 ? part->component->info->v_samp_factor : 1;
        for (size_t row = y * down; row < (y + 1) * down; row++)
            for (size_t column = x * across; column < (x + 1) * across; column++)
                if (!read_block(reader, scan, part, &last_dc[index],
                                vx_coarse_block(part->component, column, row)))
                    return false;
    }
    return !reader->damaged;
}

VX_INLINE bool read_scan(const struct vx_coarse *coarse, const struct vx_jpeg_scan *scan,
                         struct vx_bytes *data, uint8_t *scratch)
{
    const jpeg_component_info *alone = scan->count == 1 ? scan->parts[0].component->info : NULL;
    size_t across = alone ? alone->width_in_blocks : coarse->mcus_across;
    size_t down = alone ? alone->height_in_blocks : coarse->mcus_down;
    size_t interval = scan->restart_interval ? scan->restart_interval : SIZE_MAX;
    size_t until_restart = interval, restarts = 0;
    struct reader reader = start_reader(data, scratch);
    int16_t last_dc[3] = {0};
    for (size_t y = 0; y < down; y++) {
        for (size_t x = 0; x < across; x++, until_restart--) {
            if (!until_restart) {
                if (!pass_restart_marker(data, restarts++))
                    return false;
                reader = start_reader(data, scratch);
                memset(last_dc, 0, sizeof last_dc);
                until_restart = interval;
            }
            if (!read_mcu(&reader, scan, x, y, last_dc))
                return false;
        }
    }
    return true;
}

#ifdef VX_HAVE_AVX2
/* The same code, compiled with the shifts of BMI2. */
VX_AVX2 static bool read_scan_avx2(const struct vx_coarse *coarse, const struct vx_jpeg_scan *scan,
                                   struct vx_bytes *data, uint8_t *scratch)
{
    return read_scan(coarse, scan, data, scratch);
}
#endif

bool vx_jpeg_scan_read(const struct vx_coarse *coarse, const struct vx_jpeg_scan *scan,
                       struct vx_bytes *data, uint8_t *scratch)
{
#ifdef VX_HAVE_AVX2
    if (vx_cpu_has_avx2())
        return read_scan_avx2(coarse, scan, data, scratch);
#endif
    return read_scan(coarse, scan, data, scratch);
}
