#include "proto/model/xml.h"

#include "proto/base/text.h"

#include <expat.h>

/* Expat copies what it is fed, so it gets pieces of about this size. */
enum { PIECE_SIZE = 64 * 1024 };

struct parse {
    struct vx_ctx *ctx;
    XML_Parser expat;
    const struct vx_xml_handlers *handlers;
    void *user;
    uint64_t depth, entities;
    uint64_t fed;      /* bytes that Expat was given */
    uint64_t last_tag; /* how many of them lead to the end of the last tag that it reported */
    bool failed, finished;
};

/* Expat's allocation hooks take no argument of ours. */
static _Thread_local struct vx_ctx *allocating_ctx;

static void *reallocate(void *block, size_t size)
{
    return vx_resize(allocating_ctx, block, size, 1);
}

static void *allocate(size_t size)
{
    return reallocate(NULL, size);
}

static void release(void *block)
{
    vx_free(allocating_ctx, block);
}

static const char *local_name(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *vx_xml_attribute(const char **attributes, const char *name)
{
    const char *prefixed = NULL;
    for (; *attributes; attributes += 2) {
        const char *local = local_name(attributes[0]);
        if (strcmp(local, name) != 0)
            continue;
        if (local == attributes[0])
            return attributes[1];
        if (strncmp(attributes[0], "xmlns:", 6) != 0)
            prefixed = attributes[1];
    }
    return prefixed;
}

static void stop_unless(struct parse *parse, bool succeeded)
{
    if (!succeeded) {
        parse->failed = true;
        XML_StopParser(parse->expat, XML_FALSE);
    }
}

static void note_tag(struct parse *parse)
{
    parse->last_tag = XML_GetCurrentByteIndex(parse->expat) + XML_GetCurrentByteCount(parse->expat);
}

static void on_start(void *user, const char *name, const char **attributes)
{
    struct parse *parse = user;
    note_tag(parse);
    stop_unless(parse, vx_within(parse->ctx, VX_LIMIT_NESTING, ++parse->depth, "levels of XML") &&
                           (!parse->handlers->start ||
                            parse->handlers->start(parse->user, local_name(name), attributes)));
}

static void on_end(void *user, const char *name)
{
    struct parse *parse = user;
    if (parse->failed) /* Expat still ends an empty element after it was stopped */
        return;
    note_tag(parse);
    stop_unless(parse,
                !parse->handlers->end || parse->handlers->end(parse->user, local_name(name)));
    parse->finished = --parse->depth == 0;
}

static void on_text(void *user, const char *text, int length)
{
    struct parse *parse = user;
    struct vx_bytes piece = {(const uint8_t *)text, (size_t)length};
    if (!parse->failed)
        stop_unless(parse, parse->handlers->text(parse->user, piece));
}

static void on_entity(void *user, const char *name, int is_parameter, const char *value, int length,
                      const char *base, const char *system, const char *public,
                      const char *notation)
{
    (void)name, (void)is_parameter, (void)value, (void)length;
    (void)base, (void)system, (void)public, (void)notation;
    struct parse *parse = user;
    stop_unless(parse, vx_within(parse->ctx, VX_LIMIT_XML_ENTITIES, ++parse->entities,
                                 "declared XML entities"));
}

/* Expat walks an element's declared attributes at each of its tags, which a file could make
 * quadratic; no model format has any use for them, so they count as entities do. */
static void on_declared_attribute(void *user, const char *element, const char *name,
                                  const char *type, const char *fallback, int required)
{
    (void)element, (void)type, (void)fallback, (void)required;
    on_entity(user, name, 0, NULL, 0, NULL, NULL, NULL, NULL);
}

static bool is_ascii(struct vx_bytes bytes)
{
    uint8_t seen = 0;
    for (size_t i = 0; i < bytes.size; i++)
        seen |= bytes.data[i];
    return seen < 0x80;
}

/* A piece ends after a '>', so it never splits a character. */
static bool feed(struct parse *parse, struct vx_bytes piece, bool is_last)
{
    char *converted = NULL;
    if (!is_ascii(piece)) {
        if (!(converted = vx_text_name(parse->ctx, piece)))
            return false;
        piece = vx_bytes_of(converted);
    }
    parse->fed += piece.size;
    bool parsed = piece.size <= INT32_MAX && XML_Parse(parse->expat, (const char *)piece.data,
                                                       (int)piece.size, is_last) == XML_STATUS_OK;
    vx_free(parse->ctx, converted);
    return (parsed || parse->finished) && !parse->failed;
}

/* Returns NULL, or the place of the failure. */
static const char *feed_all(struct parse *parse, const char *at, const char *end)
{
    const struct vx_xml_handlers *handlers = parse->handlers;
    do {
        /* Within a long token each piece is as large as all before it, to keep time linear. */
        uint64_t pending = parse->fed - parse->last_tag;
        if (handlers->shortcut && !pending && parse->depth) {
            const char *rest = handlers->shortcut(parse->user, at, end);
            if (!rest)
                return at;
            at = rest;
        }
        uint64_t least = handlers->shortcut ? pending : VX_MAX(pending, PIECE_SIZE);
        const char *from = at + VX_MIN(least, (size_t)(end - at));
        const char *stop = memchr(from, '>', (size_t)(end - from));
        stop = stop ? stop + 1 : end;
        if (!feed(parse, (struct vx_bytes){(const uint8_t *)at, (size_t)(stop - at)},
                  stop == end)) {
            uint64_t index = (uint64_t)VX_MAX(XML_GetCurrentByteIndex(parse->expat), 0);
            return parse->fed - index < (size_t)(stop - at) ? stop - (parse->fed - index) : at;
        }
        at = stop;
    } while (!parse->finished);
    return NULL;
}

bool vx_xml_parse(struct vx_ctx *ctx, struct vx_bytes text, const char *what,
                  const struct vx_xml_handlers *handlers, void *user)
{
    static const XML_Memory_Handling_Suite memory = {allocate, reallocate, release};
    static const struct vx_xml_handlers no_handlers;
    if (!vx_text_decode(ctx, text, &text))
        return false;
    const char *begin = text.size ? (const char *)text.data : "", *end = begin + text.size;
    const char *at = begin;
    while (at < end && (*at == ' ' || *at == '\t' || *at == '\r' || *at == '\n'))
        at++;

    allocating_ctx = ctx;
    struct parse parse = {.ctx = ctx,
                          .expat = XML_ParserCreate_MM("UTF-8", &memory, NULL),
                          .handlers = handlers ? handlers : &no_handlers,
                          .user = user};
    if (!parse.expat)
        return false;
    XML_SetUserData(parse.expat, &parse);
    XML_SetElementHandler(parse.expat, on_start, on_end);
    XML_SetCharacterDataHandler(parse.expat, parse.handlers->text ? on_text : NULL);
    XML_SetEntityDeclHandler(parse.expat, on_entity);
    XML_SetAttlistDeclHandler(parse.expat, on_declared_attribute);

    const char *failure = feed_all(&parse, at, end);
    if (failure) {
        /* This stands only if no handler or allocation has recorded a failure of its own. */
        vx_fail(ctx, VX_E_BAD_MODEL, "%.200s is not well-formed XML (%s); export it again", what,
                XML_ErrorString(XML_GetErrorCode(parse.expat)));
        if (!ctx->error.line)
            ctx->error.line = vx_text_line(text, (size_t)(failure - begin));
    }
    XML_ParserFree(parse.expat);
    return !failure;
}
