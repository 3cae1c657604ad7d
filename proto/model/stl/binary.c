#include "proto/base/parallel.h"
#include "proto/model/mesh/colors.h"
#include "proto/model/mesh/positions.h"
#include "proto/model/stl/stl.h"

enum {
    COUNT_AT = 80,
    HEADER_SIZE = 84,
    CORNERS_AT = 12,
    CORNERS_SIZE = 36,
    WORD_AT = 48,
    FACET_SIZE = 50,
    FLAG = 0x8000, /* of the attribute word */
    FACETS_PER_TASK = 16384,
    FACETS_TO_JUDGE = 64,
    FEWEST_TO_TRUST = 4,
};

static struct vx_bytes from_facet(struct vx_bytes bytes, size_t index)
{
    return vx_bytes_after(bytes, HEADER_SIZE + index * FACET_SIZE);
}

bool vx_stl_count_fits(struct vx_bytes bytes)
{
    return bytes.size >= HEADER_SIZE &&
           bytes.size - HEADER_SIZE == (uint64_t)vx_load_u32(bytes.data + COUNT_AT) * FACET_SIZE;
}

/* One in some thousands of random facets passes; zeros and other fillers do not. */
static bool is_plausible(const uint8_t *facet)
{
    const uint8_t *corners = facet + CORNERS_AT;
    float largest = 0;
    for (int i = 0; i < 9; i++) {
        float size = fabsf(vx_load_f32(corners + i * sizeof size));
        if (size != 0 && !(size > 1e-24f && size < 1e10f))
            return false;
        largest = fmaxf(largest, size);
    }
    return largest > 1e-12f && memcmp(corners, corners + 12, 24) != 0;
}

/* Zeros are padding, and count neither way. */
static bool look_like_facets(struct vx_bytes facets)
{
    static const uint8_t zeros[FACET_SIZE];
    size_t plausible = 0, judged = 0;
    for (size_t i = 0; i < VX_MIN(facets.size / FACET_SIZE, FACETS_TO_JUDGE); i++) {
        plausible += is_plausible(facets.data + i * FACET_SIZE);
        judged += memcmp(facets.data + i * FACET_SIZE, zeros, FACET_SIZE) != 0;
    }
    return 3 * plausible > 2 * judged;
}

bool vx_stl_has_facets(struct vx_bytes bytes)
{
    if (bytes.size < HEADER_SIZE || vx_stl_looks_like_text(bytes))
        return false;
    /* Any array of floats passes for one facet, so a lone one needs a believable count too. */
    size_t declared = vx_load_u32(bytes.data + COUNT_AT);
    struct vx_bytes facets = from_facet(bytes, 0);
    if (facets.size / FACET_SIZE < 2 && declared >> 24)
        return false;
    if (declared >= FEWEST_TO_TRUST) /* what follows them may be anything */
        facets.size = VX_MIN(facets.size, declared * FACET_SIZE);
    return look_like_facets(facets);
}

/* Writers that stream leave the count at zero or too low, and others add bytes at the end. */
static size_t count_facets(struct vx_ctx *ctx, struct vx_bytes bytes)
{
    size_t declared = vx_load_u32(bytes.data + COUNT_AT);
    size_t present = (bytes.size - HEADER_SIZE) / FACET_SIZE;
    if (vx_stl_count_fits(bytes))
        return declared;
    size_t count = present;
    if (declared < present) {
        struct vx_bytes rest = from_facet(bytes, declared);
        if (declared && (!look_like_facets(rest) || vx_stl_looks_like_text(rest)))
            count = declared;
    }
    while (count > declared && !is_plausible(from_facet(bytes, count - 1).data))
        count--;
    if (count == declared)
        vx_warn(ctx, VX_W_COUNT_MISMATCH, "%zu bytes after the STL file's last facet were ignored",
                from_facet(bytes, count).size);
    else
        vx_warn(ctx, VX_W_COUNT_MISMATCH, "the STL file declares %zu facets but holds %zu%s",
                declared, count, count < declared ? ", so it may be cut off" : "");
    return count;
}

/* An exponent of all ones carries into the sign bit; two floats are tested at once. */
static inline bool corners_are_finite(const uint8_t *corners)
{
    const uint64_t exponents = 0x7f8000007f800000u, ones = 0x0080000000800000u;
    uint64_t carries = (vx_load_u32(corners + 32) & exponents) + ones;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        carries |= (vx_load_u64(corners + i * sizeof carries) & exponents) + ones;
    return !(carries & 0x8000000080000000u);
}

enum finding {
    NOT_FINITE = 1,
    WORDS_DIFFER = 2,
    UNFLAGGED_WORD = 4, /* neither zero nor flagged as a VisCAM colour */
};

struct facets {
    const uint8_t *data;
    size_t count;
    uint8_t *corners;
    unsigned findings;
};

static void copy_corners(void *argument, size_t task)
{
    struct facets *facets = argument;
    size_t first = task * FACETS_PER_TASK, end = VX_MIN(first + FACETS_PER_TASK, facets->count);
    const uint8_t *facet = facets->data + first * FACET_SIZE;
    uint8_t *out = facets->corners + first * CORNERS_SIZE;
    unsigned first_word = vx_load_u16(facets->data + WORD_AT), differences = 0;
    bool finite = true, unflagged = false;
    for (size_t i = first; i < end; i++, facet += FACET_SIZE, out += CORNERS_SIZE) {
        memcpy(out, facet + CORNERS_AT, CORNERS_SIZE);
        finite &= corners_are_finite(facet + CORNERS_AT);
        unsigned word = vx_load_u16(facet + WORD_AT);
        differences |= word ^ first_word;
        unflagged |= word - 1 < FLAG - 1;
    }
    __sync_fetch_and_or(&facets->findings, (finite ? 0 : NOT_FINITE) |
                                               (differences ? WORDS_DIFFER : 0) |
                                               (unflagged ? UNFLAGGED_WORD : 0));
}

static size_t keep_finite(struct facets *facets)
{
    size_t kept = 0;
    for (size_t i = 0; i < facets->count; i++) {
        const uint8_t *corners = facets->data + i * FACET_SIZE + CORNERS_AT;
        if (corners_are_finite(corners))
            memcpy(facets->corners + kept++ * CORNERS_SIZE, corners, CORNERS_SIZE);
    }
    return kept;
}

/* Materialise says COLOR= in the header, has red in the low bits, and flags the facets that take
 * the part's colour. VisCAM has blue in the low bits, and flags those with a colour of their own.
 */
struct palette {
    bool materialise;
    uint32_t part_color;
};

static struct palette palette_of(const uint8_t *header)
{
    static const char tag[] = "COLOR=";
    const uint8_t *found = memmem(header, COUNT_AT - sizeof(uint32_t), tag, strlen(tag));
    if (!found)
        return (struct palette){false, VX_NEUTRAL_COLOR};
    return (struct palette){true, vx_load_u32(found + strlen(tag)) | 0xff000000u};
}

static uint32_t color_of(struct palette palette, unsigned word)
{
    if ((word >= FLAG) == palette.materialise)
        return palette.part_color;
    uint32_t color = 0xff000000u;
    for (int channel = 0; channel < 3; channel++) {
        uint32_t level = word >> 5 * (palette.materialise ? channel : 2 - channel) & 31;
        color |= (level * 255 + 15) / 31 << 8 * channel;
    }
    return color;
}

/* A word that every facet shares is usually a filler: zero, a repeated byte, or black. */
static bool add_part_color(struct vx_ctx *ctx, struct palette palette, unsigned word,
                           struct vx_scene *scene, struct vx_draw *draw)
{
    bool filler = word >> 8 == (word & 0xff);
    if (!palette.materialise && (filler || word < FLAG))
        return true;
    uint32_t color = filler ? palette.part_color : color_of(palette, word);
    if (!(color & 0xffffff) || (color & 0xffffff) == 0x202020)
        return true; /* the tag was followed by padding */
    return vx_scene_add_color(ctx, scene, color, &draw->material);
}

static bool add_colors(struct vx_ctx *ctx, const uint8_t *header, const struct facets *facets,
                       size_t kept, struct vx_scene *scene, struct vx_draw *draw)
{
    struct palette palette = palette_of(header);
    if (!(facets->findings & WORDS_DIFFER))
        return add_part_color(ctx, palette, vx_load_u16(facets->data + WORD_AT), scene, draw);
    if (!palette.materialise && facets->findings & UNFLAGGED_WORD)
        return true; /* numbers of facets or bodies, or whatever was in the writer's memory */
    uint32_t *colors = vx_alloc(ctx, 3 * kept, sizeof *colors), *out = colors;
    if (!colors)
        return false;
    for (size_t i = 0; i < facets->count; i++) {
        const uint8_t *facet = facets->data + i * FACET_SIZE;
        if (corners_are_finite(facet + CORNERS_AT)) {
            out[0] = out[1] = out[2] = color_of(palette, vx_load_u16(facet + WORD_AT));
            out += 3;
        }
    }
    struct vx_range range;
    return vx_scene_add_buffer(ctx, scene, colors, 3 * kept * sizeof *colors, &range) &&
           vx_draw_add_attribute(ctx, draw, VX_COLOR, VX_UNORM8(4), range, sizeof *colors);
}

bool vx_stl_read_binary(struct vx_ctx *ctx, struct vx_bytes bytes, struct vx_scene *scene)
{
    struct facets facets = {.data = bytes.data + HEADER_SIZE, .count = count_facets(ctx, bytes)};
    if (!vx_within(ctx, VX_LIMIT_TRIANGLES, facets.count, "triangles"))
        return false;
    facets.corners = vx_alloc(ctx, facets.count, CORNERS_SIZE);
    if (!facets.corners)
        return false;
    vx_parallel_for((facets.count + FACETS_PER_TASK - 1) / FACETS_PER_TASK, copy_corners, &facets);
    size_t kept = facets.findings & NOT_FINITE ? keep_finite(&facets) : facets.count;
    if (!vx_stl_report_facets(ctx, kept, facets.count - kept))
        return false;
    struct vx_positions positions = {facets.corners, CORNERS_SIZE / 3, 3 * kept, NULL};
    struct vx_draw *draw = vx_scene_add_draw(ctx, scene);
    return draw && vx_positions_attach(ctx, &positions, scene, draw) &&
           add_colors(ctx, bytes.data, &facets, kept, scene, draw);
}
