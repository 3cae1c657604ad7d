#include "proto/base/json_outline.h"

enum { LONG_STRING = 1024 };

struct outliner {
    struct vx_ctx *ctx;
    struct vx_json_outline *out;
    const char *start, *end;
    const char *copied;      /* the source up to here is in the outline */
    const char *plain_until; /* a failed search for numbers came this far, and is not repeated */
    bool keep_numbers;
    size_t depth, strings;
};

/* `at` itself when no comment starts there. */
static const char *skip_comment(const char *at, const char *end)
{
    if (end - at < 2 || at[0] != '/')
        return at;
    if (at[1] == '*') {
        const char *close = memmem(at + 2, (size_t)(end - at - 2), "*/", 2);
        return close ? close + 2 : end;
    }
    if (at[1] == '/')
        while (at < end && *at != '\n' && *at != '\r')
            at++;
    return at;
}

const char *vx_json_skip_space(const char *at, const char *end)
{
    for (;;) {
        while (at < end && (uint8_t)*at <= ' ')
            at++;
        const char *next = skip_comment(at, end);
        if (next == at)
            return at;
        at = next;
    }
}

static bool append(struct outliner *outliner, const char *text, size_t length)
{
    struct vx_json_outline *out = outliner->out;
    if (!vx_list_reserve(outliner->ctx, &out->text, length + 1))
        return false;
    memcpy(out->text.items + out->text.count, text, length);
    out->text.count += length;
    out->text.items[out->text.count] = '\0';
    return true;
}

static bool replace(struct outliner *outliner, const char *from, const char *to, const char *with)
{
    if (!append(outliner, outliner->copied, (size_t)(from - outliner->copied)) ||
        !append(outliner, with, strlen(with)))
        return false;
    outliner->copied = to;
    struct vx_json_anchor anchor = {outliner->out->text.count, (size_t)(to - outliner->start)};
    return vx_list_push(outliner->ctx, &outliner->out->anchors, anchor);
}

static bool set_aside(struct outliner *outliner, const char *from, const char *to,
                      struct vx_json_bulk bulk)
{
    bulk.ordinal = outliner->strings++;
    bulk.text.document = outliner->start;
    return replace(outliner, from, to, "\"\"") &&
           vx_list_push(outliner->ctx, &outliner->out->bulk, bulk);
}

const char *vx_json_string_end(const char *open, const char *end)
{
    const char *close = open;
    for (size_t slashes = 1; slashes % 2;) {
        close = memchr(close + 1, '"', (size_t)(end - close - 1));
        if (!close)
            return NULL;
        for (slashes = 0; *(close - 1 - slashes) == '\\';)
            slashes++;
    }
    return close;
}

static const char *pass_string(struct outliner *outliner, const char *open)
{
    const char *end = outliner->end, *close = vx_json_string_end(open, end);
    if (!close) {
        outliner->out->unclosed = "a string";
        return end;
    }
    size_t length = (size_t)(close - open - 1);
    if (length >= LONG_STRING && !memchr(open, '\\', length)) {
        const char *next = vx_json_skip_space(close + 1, end);
        struct vx_json_bulk bulk = {.is_string = true, .text = {.start = open + 1, .end = close}};
        if (next == end || *next != ':')
            return set_aside(outliner, open, close + 1, bulk) ? close + 1 : NULL;
    }
    outliner->strings++;
    return close + 1;
}

typedef uint8_t block __attribute__((vector_size(16)));
typedef uint64_t halves __attribute__((vector_size(16)));

struct tally {
    size_t commas, quotes;
};

static size_t count_matches(halves matches)
{
    const uint64_t ones = 0x0101010101010101u;
    return ((matches[0] & ones) + (matches[1] & ones)) * ones >> 56;
}

/* Finds the next bracket, brace, slash or backslash, and counts what it passes. */
static const char *next_landmark(const char *at, const char *end, struct tally *tally)
{
    for (; at < end; at += sizeof(block)) {
        block text = {0};
        if ((size_t)(end - at) >= sizeof text)
            memcpy(&text, at, sizeof text);
        else
            memcpy(&text, at, (size_t)(end - at));
        /* [ \ ] and { | } are neighbours that differ in one bit. */
        halves found = (halves)((block)((text | 0x20) - '{') < 3) | (halves)(text == '/');
        bool stop = found[0] | found[1];
        if (stop)
            text &= (block)(halves){~found[0] & (found[0] - 1),
                                    found[0] ? 0 : ~found[1] & (found[1] - 1)};
        tally->commas += count_matches((halves)(text == ','));
        tally->quotes += count_matches((halves)(text == '"'));
        if (stop)
            return at + (found[0] ? __builtin_ctzll(found[0]) : 64 + __builtin_ctzll(found[1])) / 8;
    }
    return end;
}

static bool starts_like_numbers(const char *open, const char *end)
{
    const char *at = vx_json_skip_space(open + 1, end);
    if (*open == '[')
        return at < end && *at != ']';
    if (end - at < 3 || memcmp(at, "\"0\"", 3) != 0)
        return false;
    at = vx_json_skip_space(at + 3, end);
    at = at < end && *at == ':' ? vx_json_skip_space(at + 1, end) : end;
    return at < end && *at != '"';
}

/* The end of the list of numbers that opens here, or NULL if it is anything else. */
static const char *find_numbers(struct outliner *outliner, const char *open, size_t *most)
{
    const char *at = open + 1, *end = outliner->end;
    size_t depth = 1, room = outliner->ctx->limits->value[VX_LIMIT_NESTING] - outliner->depth;
    bool keyed = *open == '{';
    struct tally tally = {0};
    while (depth && depth <= room) {
        at = next_landmark(at, end, &tally);
        if (at == end || (keyed ? tally.quotes % 2 : tally.quotes))
            break;
        const char *next = skip_comment(at, end);
        if (*at == (keyed ? '}' : ']'))
            depth--;
        else if (*at == '[' && !keyed)
            depth++;
        else if (next == at)
            break;
        at = VX_MAX(next, at + 1);
    }
    *most = tally.commas + 1;
    outliner->plain_until = at;
    return depth ? NULL : at;
}

static const char *pass_opening(struct outliner *outliner, const char *open)
{
    if (outliner->keep_numbers && open >= outliner->plain_until &&
        starts_like_numbers(open, outliner->end)) {
        struct vx_json_bulk bulk = {.text.start = open};
        bulk.text.end = find_numbers(outliner, open, &bulk.text.most);
        if (bulk.text.end)
            return set_aside(outliner, open, bulk.text.end, bulk) ? bulk.text.end : NULL;
        /* Keeps cJSON from reading a cut-off list, only to fail at its end. */
        if (outliner->plain_until == outliner->end) {
            outliner->out->unclosed = "a list";
            outliner->out->ends_in_comment = memmem(open, (size_t)(outliner->end - open), "//", 2);
            return replace(outliner, open + 1, outliner->end, "") ? outliner->end : NULL;
        }
    }
    bool fits = vx_within(outliner->ctx, VX_LIMIT_NESTING, ++outliner->depth, "levels of JSON");
    return fits ? open + 1 : NULL;
}

static const char *pass_word(struct outliner *outliner, const char *at, const char *word,
                             const char *with)
{
    struct vx_bytes rest = {(const uint8_t *)at, (size_t)(outliner->end - at)};
    if (!vx_bytes_start_with(rest, word))
        return at + 1;
    return replace(outliner, at, at + strlen(word), with) ? at + strlen(word) : NULL;
}

/* Returns where to go on, or NULL on failure. */
static const char *pass_token(struct outliner *outliner, const char *at)
{
    const char *end = outliner->end, *next;
    switch (*at) {
    case '"': return pass_string(outliner, at);
    case '[':
    case '{': return pass_opening(outliner, at);
    case ']':
    case '}': outliner->depth -= outliner->depth > 0; return at + 1;
    case ',':
        next = vx_json_skip_space(at + 1, end);
        if (next < end && (*next == ']' || *next == '}'))
            return replace(outliner, at, next, " ") ? next : NULL;
        return at + 1;
    case '/':
        next = skip_comment(at, end);
        if (next == at)
            return at + 1;
        outliner->out->ends_in_comment = next == end && at[1] == '/';
        return replace(outliner, at, next, " ") ? next : NULL;
    case 'N': return pass_word(outliner, at, "NaN", outliner->keep_numbers ? "1e999" : "null");
    case 'I': return pass_word(outliner, at, "Infinity", "1e999");
    default: return at + 1;
    }
}

bool vx_json_outline(struct vx_ctx *ctx, struct vx_bytes source, bool keep_numbers,
                     struct vx_json_outline *out)
{
    const char *start = source.size ? (const char *)source.data : "", *end = start + source.size;
    struct outliner outliner = {ctx, out, start, end, start, start, keep_numbers, 0, 0};
    *out = (struct vx_json_outline){0};
    for (const char *at = start; at < end;) {
        at = pass_token(&outliner, at);
        if (!at)
            return false;
    }
    if (outliner.depth && !out->unclosed)
        out->unclosed = "an object or list";
    return append(&outliner, outliner.copied, (size_t)(end - outliner.copied));
}

size_t vx_json_source_offset(const struct vx_json_outline *outline, size_t offset)
{
    struct vx_json_anchor anchor = {0};
    for (size_t i = 0; i < outline->anchors.count; i++)
        if (outline->anchors.items[i].outline <= offset)
            anchor = outline->anchors.items[i];
    return anchor.source + (offset - anchor.outline);
}
