/* Tells glTF from the other things that a body may be, without parsing it. */
#include "proto/base/text.h"
#include "proto/model/model.h"

#include <ctype.h>

enum verdict { UNDECIDED, LIKELY, GLTF, NOT_GLTF };

bool vx_is_glb(struct vx_bytes bytes)
{
    /* The version's first byte tells it from text that starts with the word. */
    return vx_bytes_start_with(bytes, "glTF") && (bytes.size == 4 || bytes.data[4] < '\t');
}

/* `at` is just inside the string. Returns its closing quote, or `end`. */
static const uint8_t *string_end(const uint8_t *at, const uint8_t *end)
{
    for (const uint8_t *quote; (quote = memchr(at, '"', end - at)); at = quote + 1) {
        const uint8_t *escapes = quote;
        while (escapes > at && escapes[-1] == '\\')
            escapes--;
        if ((quote - escapes) % 2 == 0)
            return quote;
    }
    return end;
}

/* Skips white space and comments. */
static const uint8_t *skip_blank(const uint8_t *at, const uint8_t *end)
{
    while (at < end) {
        if (isspace(*at)) {
            at++;
        } else if (end - at >= 2 && at[0] == '/' && at[1] == '/') {
            while (at < end && *at != '\n' && *at != '\r')
                at++;
        } else if (end - at >= 2 && at[0] == '/' && at[1] == '*') {
            const uint8_t *close = memmem(at + 2, end - at - 2, "*/", 2);
            at = close ? close + 2 : end;
        } else {
            break;
        }
    }
    return at;
}

static enum verdict judge_key(struct vx_bytes key, uint8_t value_start)
{
    static const struct {
        const char *key;
        enum verdict verdict;
    } keys[] = {{"accessors", GLTF},     {"bufferViews", GLTF},      {"extensionsUsed", GLTF},
                {"nodes", LIKELY},       {"meshes", LIKELY},         {"scenes", LIKELY},
                {"materials", LIKELY},   {"images", LIKELY},         {"animations", LIKELY},
                {"draws", NOT_GLTF},     {"vertices", NOT_GLTF},     {"indices", NOT_GLTF},
                {"positions", NOT_GLTF}, {"vertexBuffers", NOT_GLTF}};
    if (key.size == 5 && vx_bytes_start_with(key, "asset"))
        return value_start == '{' ? GLTF : UNDECIDED;
    /* A scene's buffers are an object. */
    if (key.size == 7 && vx_bytes_start_with(key, "buffers"))
        return value_start == '[' ? LIKELY : UNDECIDED;
    for (size_t i = 0; i < VX_COUNT(keys); i++)
        if (key.size == strlen(keys[i].key) && vx_bytes_start_with(key, keys[i].key))
            return keys[i].verdict;
    return UNDECIDED;
}

/* LIKELY only if the text ends before its object does. */
static enum verdict judge_keys(const uint8_t *at, const uint8_t *end)
{
    enum verdict so_far = UNDECIDED;
    at = skip_blank(at, end);
    if (at == end || *at++ != '{')
        return NOT_GLTF;
    for (size_t depth = 1; (at = skip_blank(at, end)) < end;) {
        uint8_t byte = *at++;
        depth += (byte == '{' || byte == '[') - (byte == '}' || byte == ']');
        if (depth == 0)
            return NOT_GLTF;
        if (byte != '"')
            continue;
        struct vx_bytes key = {at, string_end(at, end) - at};
        if (at + key.size == end)
            break;
        at = skip_blank(at + key.size + 1, end);
        if (depth > 1 || at == end || *at != ':')
            continue;
        at = skip_blank(at + 1, end);
        enum verdict verdict = judge_key(key, at < end ? *at : 0);
        if (verdict >= GLTF)
            return verdict;
        so_far = VX_MAX(so_far, verdict);
    }
    return so_far;
}

bool vx_is_gltf(struct vx_bytes bytes)
{
    if (bytes.size < 4)
        return false;
    if (vx_bytes_start_with(bytes, "\xEF\xBB\xBF"))
        return judge_keys(bytes.data + 3, bytes.data + bytes.size) == GLTF;
    if (!memchr(bytes.data, 0, 4))
        return judge_keys(bytes.data, bytes.data + bytes.size) == GLTF;

    /* Only the start of UTF-16 or UTF-32 is at hand. */
    uint8_t buffer[8192];
    struct vx_bytes start = vx_text_peek(bytes, buffer, sizeof buffer);
    enum verdict verdict = judge_keys(start.data, start.data + start.size);
    return verdict == GLTF || verdict == LIKELY;
}
