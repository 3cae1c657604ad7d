/* Tells glTF from the other things that a body may be, without parsing it. */
#include "proto/base/json.h"
#include "proto/base/text.h"
#include "proto/model/model.h"

enum verdict { UNDECIDED, LIKELY, GLTF, NOT_GLTF };

bool vx_is_glb(struct vx_bytes bytes)
{
    /* The version's first byte tells it from text that starts with the word. */
    return vx_bytes_start_with(bytes, "glTF") && (bytes.size == 4 || bytes.data[4] < '\t');
}

static enum verdict judge_key(struct vx_bytes key, char value_start)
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
static enum verdict judge_keys(struct vx_bytes text)
{
    const char *at = (const char *)text.data, *end = at + text.size;
    enum verdict so_far = UNDECIDED;
    at = vx_json_skip_space(at, end);
    if (at == end || *at++ != '{')
        return NOT_GLTF;
    for (size_t depth = 1; (at = vx_json_skip_space(at, end)) < end;) {
        char byte = *at++;
        depth += (byte == '{' || byte == '[') - (byte == '}' || byte == ']');
        if (depth == 0)
            return NOT_GLTF;
        if (byte != '"')
            continue;
        const char *close = vx_json_string_end(at - 1, end);
        if (!close)
            break;
        struct vx_bytes key = {(const uint8_t *)at, (size_t)(close - at)};
        at = vx_json_skip_space(close + 1, end);
        if (depth > 1 || at == end || *at != ':')
            continue;
        at = vx_json_skip_space(at + 1, end);
        enum verdict verdict = judge_key(key, at < end ? *at : '\0');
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
        return judge_keys(vx_bytes_after(bytes, 3)) == GLTF;
    if (!memchr(bytes.data, 0, 4))
        return judge_keys(bytes) == GLTF;

    /* Only the start of UTF-16 or UTF-32 is at hand. */
    uint8_t buffer[8192];
    enum verdict verdict = judge_keys(vx_text_peek(bytes, buffer, sizeof buffer));
    return verdict == GLTF || verdict == LIKELY;
}
