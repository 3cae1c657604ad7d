#include "proto/base/number.h"
#include "proto/base/text.h"
#include "proto/model/assimp/graph.h"
#include "proto/model/assimp/screen.h"
#include "proto/model/mesh/scanner.h"
#include "proto/model/model.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

enum { HEADER_SIZE = 27, OLDEST_VERSION = 7100, WIDE_VERSION = 7500 };

struct records {
    struct vx_ctx *ctx;
    struct vx_bytes file;
    size_t word; /* bytes of an offset or a count, in a binary file */
    struct vx_graph *models;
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
    return vx_bytes_start_with(start, "; FBX ") ||
           (!vx_bytes_start_with(start, "{") && vx_bytes_hold(start, "FBXHeaderExtension:"));
}

static bool fail_cut_off(const struct records *records)
{
    return vx_fail(records->ctx, VX_E_BAD_MODEL,
                   "the FBX file is cut off or damaged; " VX_CURL_ADVICE);
}

struct label {
    char text[24];
};

static struct label label_of(int64_t id)
{
    struct label label;
    snprintf(label.text, sizeof label.text, "%" PRId64, id);
    return label;
}

static bool add_model(const struct records *records, int64_t id)
{
    return vx_graph_add_node(records->ctx, records->models, label_of(id).text, NULL);
}

static bool add_connection(const struct records *records, int64_t child, int64_t parent)
{
    return vx_graph_link(records->ctx, records->models,
                         (struct vx_graph_end){.label = label_of(parent).text},
                         (struct vx_graph_end){.label = label_of(child).text});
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

static bool has_prefix(struct vx_bytes bytes, const char *prefix, size_t length, size_t more)
{
    return bytes.size >= length + more && memcmp(bytes.data, prefix, length) == 0;
}

static int64_t id_at(const uint8_t *at)
{
    return (int64_t)vx_load_u64(at);
}

/* `record` runs from the length of its name to the end of its properties. */
static bool note_record(const struct records *records, struct vx_bytes record)
{
    static const char model[] = "\5ModelL", connection[] = "\1CS\2\0\0\0OOL";
    if (has_prefix(record, model, sizeof model - 1, 8))
        return add_model(records, id_at(record.data + sizeof model - 1));
    if (!has_prefix(record, connection, sizeof connection - 1, 8 + 1 + 8))
        return true;
    const uint8_t *ids = record.data + sizeof connection - 1;
    return add_connection(records, id_at(ids), id_at(ids + 8 + 1));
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
        struct vx_bytes record = {records->file.data + at + head - 1, children - (at + head - 1)};
        if (!note_record(records, record) ||
            !vx_within(records->ctx, VX_LIMIT_NESTING, level, "levels of FBX records") ||
            !check_properties(records, properties, children) ||
            !check_records(records, children, record_end, level + 1))
            return false;
        at = record_end;
    }
    return true;
}

static bool check_binary(struct records *records)
{
    if (records->file.size < HEADER_SIZE)
        return fail_cut_off(records);
    uint32_t version = vx_load_u32(records->file.data + HEADER_SIZE - 4);
    if (version < OLDEST_VERSION)
        return vx_fail(records->ctx, VX_E_BAD_MODEL,
                       "FBX version %u is too old; export it as FBX 2011 (7100) or later", version);
    records->word = version >= WIDE_VERSION ? 8 : 4;
    return check_records(records, HEADER_SIZE, records->file.size, 1);
}

static const char *skip_separators(const char *at, const char *end)
{
    while (at < end && ((uint8_t)*at <= ' ' || *at == ','))
        at++;
    return at;
}

static const char *scan_id(const char *at, const char *end, int64_t *id)
{
    return at ? vx_scan_integer(skip_separators(at, end), end, id) : NULL;
}

/* `key` is the word before a colon, and `at` follows the colon. */
static bool note_line(const struct records *records, struct vx_bytes key, const char *at,
                      const char *end)
{
    int64_t id, parent;
    if (key.size == 5 && vx_bytes_start_with(key, "Model"))
        return !scan_id(at, end, &id) || add_model(records, id);
    if (key.size != 1 || key.data[0] != 'C')
        return true;
    at = skip_separators(at, end);
    if (end - at < 4 || memcmp(at, "\"OO\"", 4) != 0)
        return true;
    return scan_id(scan_id(at + 4, end, &id), end, &parent) ? add_connection(records, id, parent)
                                                            : fail_cut_off(records);
}

static bool check_text(const struct records *records)
{
    uint64_t level = 0;
    const char *begin = (const char *)records->file.data, *end = begin + records->file.size;
    bool has_records = false;
    for (const char *at = begin; at < end; at++) {
        if (*at == '"') {
            if (!(at = memchr(at + 1, '"', end - at - 1)))
                return fail_cut_off(records);
        } else if (*at == ';') {
            while (at + 1 < end && *at != '\n' && *at != '\r')
                at++;
        } else if (*at == ':') {
            const char *key = at;
            while (key > begin && isalpha((uint8_t)key[-1]))
                key--;
            has_records = true;
            if (!note_line(records, (struct vx_bytes){(const uint8_t *)key, at - key}, at + 1, end))
                return false;
        } else if (*at == '}') {
            level -= level > 0;
        } else if (*at == '{' &&
                   !vx_within(records->ctx, VX_LIMIT_NESTING, ++level, "levels of FBX records")) {
            return false;
        }
    }
    /* Without its line ends, a whole file is one comment. */
    return (has_records && level == 0) || fail_cut_off(records);
}

bool vx_screen_fbx(struct vx_ctx *ctx, struct vx_bytes *bytes)
{
    bool binary = is_binary(*bytes);
    if (!binary && !vx_text_decode(ctx, *bytes, bytes))
        return false;
    struct vx_graph models = {0};
    struct records records = {.ctx = ctx, .file = *bytes, .models = &models};
    /* The root is model 0, which no file lists. */
    return add_model(&records, 0) && (binary ? check_binary(&records) : check_text(&records)) &&
           vx_graph_check(ctx, &models);
}
