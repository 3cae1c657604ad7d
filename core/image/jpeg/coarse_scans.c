/* Walks a JPEG's segments (T.81, annex B) and reads the scans that the coarse picture needs.
 * Here false means that the file is declined. */
#include "core/image/jpeg/entropy.h"

enum { DHT = 0xc4, SOI = 0xd8, SOS = 0xda, DQT = 0xdb, DRI = 0xdd };

/* Refinement scans are not read, so the low bits that they carry must be worth little: a
 * coefficient that is this far out moves a pixel by about 4 levels in 255. */
enum { LARGEST_ERROR = 24 };

/* Building a table takes thousands of steps for twenty bytes of file. */
enum { MAX_TABLES = 4 * VX_JPEG_MAX_SCANS };

struct walk {
    const struct vx_coarse *coarse;
    struct vx_bytes rest;
    unsigned restart_interval, scan_count, table_count;
    struct vx_jpeg_table dc[NUM_HUFF_TBLS], ac[NUM_HUFF_TBLS];
    uint8_t scratch[];
};

static void advance(struct vx_bytes *bytes, size_t count)
{
    *bytes = vx_bytes_after(*bytes, count);
}

static unsigned load_big_u16(const uint8_t *at)
{
    return __builtin_bswap16(vx_load_u16(at));
}

/* Passes over coded data and restart markers too. The end of the file counts as EOI. */
static unsigned next_marker(struct vx_bytes *rest)
{
    for (const uint8_t *at; rest->size > 1 && (at = memchr(rest->data, 0xff, rest->size - 1));) {
        advance(rest, (size_t)(at - rest->data) + 1);
        if (at[1] && at[1] != 0xff && (at[1] < JPEG_RST0 || at[1] > SOI)) {
            advance(rest, 1);
            return at[1];
        }
    }
    return JPEG_EOI;
}

static bool read_tables(struct walk *walk, struct vx_bytes segment)
{
    while (segment.size > VX_JPEG_LONGEST_CODE) {
        unsigned ac = segment.data[0] / 16, slot = segment.data[0] % 16;
        size_t size = 1 + VX_JPEG_LONGEST_CODE;
        for (int length = 1; length <= VX_JPEG_LONGEST_CODE; length++)
            size += segment.data[length];
        if (ac > 1 || slot >= NUM_HUFF_TBLS || size > segment.size ||
            ++walk->table_count > MAX_TABLES ||
            !vx_jpeg_table_build(ac ? &walk->ac[slot] : &walk->dc[slot], segment.data + 1, ac))
            return false;
        advance(&segment, size);
    }
    return segment.size == 0;
}

static bool is_precise_enough(const struct vx_coarse_component *component,
                              const struct vx_jpeg_scan *scan)
{
    for (unsigned index = scan->first; index <= scan->last; index++) {
        unsigned place = component->places[index];
        if (index && !place)
            continue;
        unsigned frequency = place / component->columns * DCTSIZE + place % component->columns;
        if (component->quantisers[frequency] * ((1u << scan->shift) - 1) > LARGEST_ERROR)
            return false;
    }
    return true;
}

static bool add_part(const struct walk *walk, struct vx_jpeg_scan *scan, unsigned id,
                     unsigned tables)
{
    struct vx_jpeg_scan_part *part = &scan->parts[scan->count++];
    for (int index = 0; index < walk->coarse->header->num_components; index++) {
        const struct vx_coarse_component *component = &walk->coarse->components[index];
        if ((unsigned)component->info->component_id != id)
            continue;
        if (part->component)
            return false;
        part->component = component;
    }
    if (!part->component || tables / 16 >= NUM_HUFF_TBLS || tables % 16 >= NUM_HUFF_TBLS)
        return false;
    part->dc = scan->first == 0 ? &walk->dc[tables / 16] : NULL;
    part->ac = scan->last > 0 ? &walk->ac[tables % 16] : NULL;
    return (!part->dc || part->dc->defined) && (!part->ac || part->ac->defined) &&
           is_precise_enough(part->component, scan);
}

static bool is_valid_band(const struct vx_jpeg_scan *scan, size_t parts, bool progressive)
{
    if (!progressive)
        return scan->first == 0 && scan->last == DCTSIZE2 - 1 && scan->shift == 0;
    if (scan->first == 0)
        return scan->last == 0;
    return parts == 1 && scan->first <= scan->last && scan->last < DCTSIZE2;
}

static bool read_scan(struct walk *walk, struct vx_bytes segment)
{
    size_t parts = segment.size ? segment.data[0] : 0;
    if (parts < 1 || parts > 3 || segment.size != 4 + 2 * parts ||
        ++walk->scan_count > VX_JPEG_MAX_SCANS)
        return false;
    const uint8_t *band = segment.data + 1 + 2 * parts;
    struct vx_jpeg_scan scan = {.first = band[0],
                                .last = band[1],
                                .shift = band[2] % 16,
                                .restart_interval = walk->restart_interval};
    bool progressive = walk->coarse->header->progressive_mode, refines = band[2] >= 16;
    if (!is_valid_band(&scan, parts, progressive))
        return false;
    if (refines)
        return progressive;
    for (size_t index = 0; index < parts; index++)
        if (!add_part(walk, &scan, segment.data[1 + 2 * index], segment.data[2 + 2 * index]))
            return false;
    return scan.first > scan.parts[0].component->last_kept ||
           vx_jpeg_scan_read(walk->coarse, &scan, &walk->rest, walk->scratch);
}

static bool read_segment(struct walk *walk, unsigned marker, struct vx_bytes segment)
{
    switch (marker) {
    case DHT: return read_tables(walk, segment);
    case SOS: return read_scan(walk, segment);
    case DQT: return walk->scan_count == 0; /* libjpeg has read those before the first scan */
    case DRI:
        walk->restart_interval = segment.size == 2 ? load_big_u16(segment.data) : 0;
        return segment.size == 2;
    default: return true;
    }
}

static bool read_segments(struct walk *walk)
{
    for (unsigned marker; (marker = next_marker(&walk->rest)) != JPEG_EOI;) {
        size_t size = walk->rest.size >= 2 ? load_big_u16(walk->rest.data) : 0;
        if (size < 2 || size > walk->rest.size)
            return false;
        struct vx_bytes segment = {walk->rest.data + 2, size - 2};
        advance(&walk->rest, size);
        if (!read_segment(walk, marker, segment))
            return false;
    }
    return walk->scan_count > 0;
}

bool vx_coarse_read_scans(struct vx_ctx *ctx, const struct vx_coarse *coarse, struct vx_bytes file,
                          bool *taken)
{
    struct walk *walk = vx_alloc(ctx, sizeof *walk + file.size + VX_JPEG_SCRATCH_PADDING, 1);
    if (!walk)
        return false;
    memset(walk, 0, sizeof *walk);
    walk->coarse = coarse;
    walk->rest = file;
    *taken = read_segments(walk);
    vx_free(ctx, walk);
    return true;
}
