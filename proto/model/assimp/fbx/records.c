#include "proto/model/assimp/fbx/records.h"

#include "proto/base/number.h"
#include "proto/model/mesh/scanner.h"

#include <ctype.h>

enum { HEADER_SIZE = 27, WIDE_VERSION = 7500 };

struct parser {
    struct vx_ctx *ctx;
    struct vx_bytes file;
    size_t word; /* bytes of an offset or a count, in a binary file */
};

bool vx_fbx_is_binary(struct vx_bytes file)
{
    return vx_bytes_start_with(file, "Kaydara FBX Binary");
}

bool vx_fbx_fail_damaged(struct vx_ctx *ctx)
{
    return vx_fail(ctx, VX_E_BAD_MODEL, "the FBX file is cut off or damaged; " VX_CURL_ADVICE);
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

static void read_scalar(uint8_t letter, const uint8_t *at, struct vx_fbx_value *out)
{
    out->is_integer = letter != 'F' && letter != 'D';
    out->kind = out->is_integer ? VX_FBX_INTEGER : VX_FBX_REAL;
    switch (letter) {
    case 'F': out->real = vx_load_f32(at); break;
    case 'D': memcpy(&out->real, at, sizeof out->real); break;
    case 'L': out->integer = (int64_t)vx_load_u64(at); break;
    case 'I': out->integer = (int32_t)vx_load_u32(at); break;
    case 'Y': out->integer = (int16_t)vx_load_u16(at); break;
    default: out->integer = *at;
    }
}

/* Takes nothing if the value is damaged. */
static bool next_binary_value(struct vx_bytes *rest, struct vx_fbx_value *out)
{
    if (!rest->size)
        return false;
    uint8_t letter = rest->data[0];
    struct vx_bytes after = vx_bytes_after(*rest, 1);
    size_t size = scalar_size(letter), element = scalar_size(letter - 'a' + 'A'), head = 0;
    if (size && after.size >= size) {
        read_scalar(letter, after.data, out);
    } else if ((letter == 'S' || letter == 'R') && after.size >= 4) {
        out->kind = VX_FBX_STRING;
        head = 4;
        size = vx_load_u32(after.data);
    } else if (element && after.size >= 12) {
        out->kind = VX_FBX_ARRAY;
        out->integer = (int64_t)(element * vx_load_u32(after.data));
        head = 12;
        size = vx_load_u32(after.data + 8);
    } else {
        return false;
    }
    if (size > after.size - head)
        return false;
    out->bytes = (struct vx_bytes){after.data + head, size};
    *rest = vx_bytes_after(after, head + size);
    return true;
}

static const char *end_of_line(const char *at, const char *end)
{
    while (at < end && !vx_is_line_end(*at))
        at++;
    return at;
}

static bool ends_word(char c)
{
    return vx_is_space(c) || c == ',' || c == ';';
}

static bool next_text_value(struct vx_bytes *rest, struct vx_fbx_value *out)
{
    if (!rest->size)
        return false;
    const char *at = (const char *)rest->data, *end = at + rest->size;
    while (at < end && ends_word(*at))
        at = *at == ';' ? end_of_line(at, end) : at + 1;
    if (at == end)
        return false;
    bool quoted = *at == '"';
    const char *first = at + quoted;
    for (at = first; at < end && *at != '"' && (quoted || !ends_word(*at));)
        at++;
    out->kind = quoted ? VX_FBX_STRING : VX_FBX_WORD;
    out->bytes = (struct vx_bytes){(const uint8_t *)first, (size_t)(at - first)};
    out->is_integer = !quoted && vx_scan_integer(first, at, &out->integer) == at;
    at += quoted && at < end;
    *rest = (struct vx_bytes){(const uint8_t *)at, (size_t)(end - at)};
    return true;
}

bool vx_fbx_next_value(struct vx_fbx_values *values, struct vx_fbx_value *out)
{
    *out = (struct vx_fbx_value){0};
    return values->binary ? next_binary_value(&values->rest, out)
                          : next_text_value(&values->rest, out);
}

static uint64_t word_at(const struct parser *parser, size_t at)
{
    uint64_t word = 0;
    memcpy(&word, parser->file.data + at, parser->word);
    return word;
}

/* Arrays are deflated, and Assimp makes room for as many elements as they declare. */
static bool check_values(struct vx_ctx *ctx, struct vx_fbx_values values)
{
    for (struct vx_fbx_value value; vx_fbx_next_value(&values, &value);)
        if (value.kind == VX_FBX_ARRAY &&
            !vx_spend(ctx, VX_LIMIT_UNPACKED_MB, (uint64_t)value.integer,
                      "bytes of unpacked FBX arrays"))
            return false;
    return !values.rest.size || vx_fbx_fail_damaged(ctx);
}

static bool within_nesting(struct vx_ctx *ctx, uint64_t level)
{
    return vx_within(ctx, VX_LIMIT_NESTING, level, "levels of FBX records");
}

/* A list of records ends at `end`, or at a record of zeros. */
static bool parse_binary(const struct parser *parser, size_t at, size_t end, uint32_t level,
                         struct vx_fbx_record **link)
{
    const uint8_t *data = parser->file.data;
    size_t head = 3 * parser->word + 1;
    while (end - at >= head && word_at(parser, at)) {
        uint64_t record_end = word_at(parser, at);
        size_t name = at + head, values = name + data[name - 1];
        uint64_t children = vx_add(values, word_at(parser, at + 2 * parser->word));
        if (record_end > end || children > record_end)
            return vx_fbx_fail_damaged(parser->ctx);
        struct vx_fbx_record *record = *link = vx_alloc(parser->ctx, 1, sizeof *record);
        if (!record)
            return false;
        *record = (struct vx_fbx_record){.name = {data + name, values - name},
                                         .values = {{data + values, children - values}, true}};
        if (!within_nesting(parser->ctx, level) || !check_values(parser->ctx, record->values) ||
            !parse_binary(parser, children, record_end, level + 1, &record->children))
            return false;
        link = &record->next;
        at = record_end;
    }
    return true;
}

/* The next colon or brace that is not quoted or in a comment, or else `end`. */
static const char *next_mark(const char *at, const char *end)
{
    for (; at < end && *at != ':' && *at != '{' && *at != '}'; at++) {
        if (*at == ';')
            at = end_of_line(at, end) - 1;
        else if (*at == '"' && !(at = memchr(at + 1, '"', end - at - 1)))
            return end;
    }
    return at;
}

static struct vx_bytes name_before(const char *start, const char *colon)
{
    const char *after = colon;
    while (after > start && vx_is_space(after[-1]))
        after--;
    const char *first = after;
    while (first > start && (isalnum((uint8_t)first[-1]) || first[-1] == '_'))
        first--;
    return (struct vx_bytes){(const uint8_t *)first, (size_t)(after - first)};
}

/* Reads up to the brace that closes this level, and moves `*at` past it. */
static bool parse_text(const struct parser *parser, const char **at, uint32_t level,
                       struct vx_fbx_record **link)
{
    const char *end = (const char *)parser->file.data + parser->file.size;
    for (struct vx_fbx_record *latest = NULL;;) {
        const char *start = *at, *mark = next_mark(start, end), *stop = mark;
        struct vx_bytes name = {0};
        if (mark < end && *mark == ':') {
            name = name_before(start, mark);
            stop = (const char *)name.data;
        }
        if (latest)
            latest->values.rest = (struct vx_bytes){(const uint8_t *)start, (size_t)(stop - start)};
        if (mark == end)
            return level == 0 || vx_fbx_fail_damaged(parser->ctx);
        *at = mark + 1;
        if (*mark == '}')
            return true;
        if (*mark == '{') {
            if (!latest)
                return vx_fbx_fail_damaged(parser->ctx);
            if (!within_nesting(parser->ctx, level + 1) ||
                !parse_text(parser, at, level + 1, &latest->children))
                return false;
            latest = NULL;
            continue;
        }
        if (!(latest = *link = vx_alloc_zero(parser->ctx, 1, sizeof *latest)))
            return false;
        latest->name = name;
        link = &latest->next;
    }
}

bool vx_fbx_parse(struct vx_ctx *ctx, struct vx_bytes file, struct vx_fbx_record *root)
{
    struct parser parser = {.ctx = ctx, .file = file};
    *root = (struct vx_fbx_record){0};
    if (!vx_fbx_is_binary(file)) {
        const char *at = (const char *)file.data;
        /* Without its line ends, a whole file is one comment. */
        return (!file.size || parse_text(&parser, &at, 0, &root->children)) &&
               (root->children || vx_fbx_fail_damaged(ctx));
    }
    if (file.size < HEADER_SIZE)
        return vx_fbx_fail_damaged(ctx);
    parser.word = vx_load_u32(file.data + HEADER_SIZE - 4) >= WIDE_VERSION ? 8 : 4;
    return parse_binary(&parser, HEADER_SIZE, file.size, 1, &root->children);
}

const struct vx_fbx_record *vx_fbx_child(const struct vx_fbx_record *parent, const char *name)
{
    const struct vx_fbx_record *child = parent ? parent->children : NULL;
    while (child && !vx_fbx_says(child->name, name))
        child = child->next;
    return child;
}

struct vx_fbx_values vx_fbx_values_of(const struct vx_fbx_record *parent, const char *name)
{
    const struct vx_fbx_record *child = vx_fbx_child(parent, name);
    return child ? child->values : (struct vx_fbx_values){0};
}
