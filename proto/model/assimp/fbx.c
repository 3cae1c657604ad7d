#include "proto/base/text.h"
#include "proto/model/assimp/screen.h"
#include "proto/model/model.h"

enum { HEADER_SIZE = 27, OLDEST_VERSION = 7100, WIDE_VERSION = 7500 };

struct records {
    struct vx_ctx *ctx;
    struct vx_bytes file;
    size_t word; /* bytes of an offset or a count */
};

static bool is_binary(struct vx_bytes bytes)
{
    return vx_bytes_start_with(bytes, "Kaydara FBX Binary");
}

bool vx_is_fbx(struct vx_bytes bytes)
{
    if (is_binary(bytes))
        return true;
    uint8_t buffer[4096];
    struct vx_bytes start = vx_text_peek(bytes, buffer, sizeof buffer);
    static const char first_record[] = "FBXHeaderExtension:";
    return vx_bytes_start_with(start, "; FBX ") ||
           (start.size && !memchr(start.data, '{', 1) &&
            memmem(start.data, start.size, first_record, strlen(first_record)));
}

static bool fail_cut_off(const struct records *records)
{
    return vx_fail(records->ctx, VX_E_BAD_MODEL,
                   "the FBX file is cut off or damaged; send the whole file (with curl, use "
                   "--data-binary)");
}

static uint64_t word_at(const struct records *records, size_t at)
{
    uint64_t word = 0;
    memcpy(&word, records->file.data + at, records->word);
    return word;
}

/* Of a scalar, or of one element of the array that has the letter in lower case. */
static size_t scalar_size(int letter)
{
    switch (letter) {
    case 'B':
    case 'C': return 1;
    case 'Y': return 2;
    case 'I':
    case 'F': return 4;
    case 'L':
    case 'D': return 8;
    default: return 0;
    }
}

/* Arrays are deflated, and Assimp makes room for as many elements as they declare. */
static bool check_properties(const struct records *records, size_t at, size_t end)
{
    const uint8_t *data = records->file.data;
    while (at < end) {
        uint8_t letter = data[at++];
        size_t element = scalar_size(letter - 'a' + 'A');
        if (scalar_size(letter)) {
            at += scalar_size(letter);
        } else if ((letter == 'S' || letter == 'R') && end - at >= 4) {
            at += 4 + (size_t)vx_load_u32(data + at);
        } else if (element && end - at >= 12) {
            if (!vx_spend(records->ctx, VX_LIMIT_UNPACKED_MB, element * vx_load_u32(data + at),
                          "bytes of unpacked FBX arrays"))
                return false;
            at += 12 + (size_t)vx_load_u32(data + at + 8);
        } else {
            return fail_cut_off(records);
        }
    }
    return at == end || fail_cut_off(records);
}

/* A list of records ends at `end`, or at a record of zeros. */
static bool check_records(const struct records *records, size_t at, size_t end, uint32_t level)
{
    size_t head = 3 * records->word + 1;
    while (end - at >= head && word_at(records, at)) {
        uint64_t record_end = word_at(records, at);
        size_t properties = at + head + records->file.data[at + head - 1];
        uint64_t children = vx_add(properties, word_at(records, at + 2 * records->word));
        if (record_end > end || children > record_end)
            return fail_cut_off(records);
        if (!vx_within(records->ctx, VX_LIMIT_NESTING, level, "levels of FBX records") ||
            !check_properties(records, properties, children) ||
            !check_records(records, children, record_end, level + 1))
            return false;
        at = record_end;
    }
    return true;
}

static bool check_binary(struct vx_ctx *ctx, struct vx_bytes file)
{
    struct records records = {ctx, file, 4};
    if (file.size < HEADER_SIZE)
        return fail_cut_off(&records);
    uint32_t version = vx_load_u32(file.data + HEADER_SIZE - 4);
    if (version < OLDEST_VERSION)
        return vx_fail(ctx, VX_E_BAD_MODEL,
                       "FBX version %u is too old; export it as FBX 2011 (7100) or later", version);
    records.word = version >= WIDE_VERSION ? 8 : 4;
    return check_records(&records, HEADER_SIZE, file.size, 1);
}

static bool check_text(struct vx_ctx *ctx, struct vx_bytes text)
{
    uint64_t level = 0;
    const uint8_t *end = text.data + text.size;
    for (const uint8_t *at = text.data; at < end; at++) {
        if (*at == '"') {
            if (!(at = memchr(at + 1, '"', end - at - 1)))
                break;
        } else if (*at == ';') {
            while (at + 1 < end && *at != '\n' && *at != '\r')
                at++;
        } else if (*at == '}') {
            level -= level > 0;
        } else if (*at == '{' &&
                   !vx_within(ctx, VX_LIMIT_NESTING, ++level, "levels of FBX records")) {
            return false;
        }
    }
    return true;
}

bool vx_screen_fbx(struct vx_ctx *ctx, struct vx_bytes *bytes)
{
    if (is_binary(*bytes))
        return check_binary(ctx, *bytes);
    return vx_text_decode(ctx, *bytes, bytes) && check_text(ctx, *bytes);
}
