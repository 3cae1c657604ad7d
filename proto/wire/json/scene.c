#include "proto/base/text.h"
#include "proto/wire/json/reader.h"

enum { PEEKED = 4096, MOST_KEYS = 64 };

bool vx_is_json(struct vx_bytes bytes)
{
    uint8_t buffer[PEEKED];
    struct vx_bytes text = vx_text_peek(bytes, buffer, sizeof buffer);
    const char *start = (const char *)text.data, *end = start + text.size;
    const char *at = vx_json_skip_space(start, end);
    /* Nothing but comments as far as we look, or nothing but white space in a longer text. */
    if (at == end)
        return memchr(start, '/', text.size) ||
               (bytes.size > PEEKED && !memchr(start, 0, text.size));
    /* Lists, and objects still in a shell's quotes or a fence, are let through for a helpful error.
     */
    const char *second = vx_json_skip_space(at + 1, end);
    if (*at == '[' || *at == '\'')
        return second < end && *second && strchr(*at == '[' ? "{[]-0123456789" : "{", *second);
    return *at == '{' || vx_bytes_start_with(text, "```json") ||
           vx_bytes_start_with(text, "```\n{");
}

static bool check_keys(const struct vx_field *root)
{
    if (!cJSON_IsObject(root->json))
        return vx_field_wants(root, "an object, such as {\"positions\":[0,0,0, 1,0,0, 0,1,0]}");
    const char *keys[MOST_KEYS + 1] = {"draws", "buffers", "$schema"};
    size_t count = 3;
    for (int option = 0; option < VX_OPTION_COUNT; option++)
        if (!vx_option_table[option].query_only)
            keys[count++] = vx_option_table[option].name;
    for (const char *const *key = vx_draw_keys; *key && count < MOST_KEYS; key++)
        keys[count++] = *key;
    return vx_field_object(root, keys);
}

static bool read_draws(struct vx_reader *reader, const struct vx_field *root)
{
    struct vx_field draws = vx_field_member(root, "draws"), own = {0};
    for (const char *const *key = vx_draw_keys; *key && !own.json; key++)
        own = vx_field_member(root, *key);
    if (own.json && draws.json)
        return vx_field_fail(&own, VX_E_BAD_VALUE,
                             "is a draw's key, and stands beside \"draws\"; move it into a draw");
    if (own.json)
        return vx_read_draw(reader, root);
    if (!vx_field_list(&draws, "a list of draws, each an object"))
        return false;
    for (struct vx_field draw = vx_field_first(&draws); draw.json; vx_field_next(&draw))
        if (!vx_field_object(&draw, vx_draw_keys) || !vx_read_draw(reader, &draw))
            return false;
    return true;
}

static bool survey_draws(const struct vx_reader *reader, const struct vx_field *root)
{
    struct vx_scene discarded = {0};
    struct vx_reader surveyor = *reader;
    surveyor.scene = &discarded;
    surveyor.surveying = true;
    return read_draws(&surveyor, root);
}

bool vx_read_json_scene(struct vx_ctx *ctx, const struct vx_source *source, struct vx_bytes text,
                        const struct vx_form_parts *parts, struct vx_scene *scene)
{
    struct vx_reader reader = {.ctx = ctx, .source = source, .scene = scene};
    struct vx_field root = {ctx, vx_json_parse_structure(ctx, text, VX_E_BAD_SYNTAX), NULL, NULL,
                            0};
    struct vx_field buffers = vx_field_member(&root, "buffers");
    bool need_survey;
    return root.json && check_keys(&root) && vx_read_options(&root, &scene->options) &&
           vx_declare_buffers(&reader, &buffers, parts, &need_survey) &&
           (!need_survey || survey_draws(&reader, &root)) && vx_fill_buffers(&reader, &buffers) &&
           read_draws(&reader, &root);
}
