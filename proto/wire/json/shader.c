#include "proto/wire/json/numbers.h"
#include "proto/wire/json/reader.h"

/* Well above what any device links; the renderer holds a shader to the device's own limits. */
enum { MOST_UNIFORMS = 4096, MOST_BINDINGS = 128 };

/* Takes a string, or a list of lines. */
static bool read_source(const struct vx_field *field, const char **out)
{
    struct vx_ctx *ctx = field->ctx;
    if (cJSON_IsString(field->json)) {
        *out = field->json->valuestring;
        return vx_within(ctx, VX_LIMIT_SHADER_KB, strlen(*out), "bytes of a shader");
    }
    if (!cJSON_IsArray(field->json) || !field->json->child)
        return vx_field_wants(field, "GLSL source, as a string or a list of lines");
    VX_LIST(char) joined = {0};
    for (struct vx_field item = vx_field_first(field); item.json; vx_field_next(&item)) {
        const char *line = "";
        if (!vx_field_text(&item, &line))
            return false;
        size_t length = strlen(line);
        if (!vx_within(ctx, VX_LIMIT_SHADER_KB, joined.count + length, "bytes of a shader") ||
            !vx_list_reserve(ctx, &joined, length + 1))
            return false;
        memcpy(joined.items + joined.count, line, length + 1);
        joined.count += length;
        joined.items[joined.count++] = '\n';
    }
    if (!vx_list_push(ctx, &joined, '\0'))
        return false;
    *out = joined.items;
    return true;
}

static bool read_uniforms(const struct vx_field *field, struct vx_shader *shader)
{
    if (!vx_field_map(field, MOST_UNIFORMS))
        return false;
    for (struct vx_field item = vx_field_first(field); item.json; vx_field_next(&item)) {
        struct vx_numbers numbers;
        if (!vx_read_doubles(&item, &numbers) ||
            !vx_list_push(field->ctx, &shader->uniforms,
                          (struct vx_uniform){item.key, numbers.values, numbers.count}))
            return false;
    }
    return true;
}

static bool read_blocks(struct vx_reader *reader, const struct vx_field *field,
                        struct vx_shader *shader)
{
    if (!vx_field_map(field, MOST_BINDINGS))
        return false;
    for (struct vx_field item = vx_field_first(field); item.json; vx_field_next(&item)) {
        struct vx_uniform_block block = {.name = item.key};
        struct vx_data data;
        if (!vx_read_data(reader, &item, (struct vx_demand){0}, &data) ||
            !vx_data_range(reader, &data, &block.data) ||
            !vx_list_push(reader->ctx, &shader->blocks, block))
            return false;
    }
    return true;
}

static bool read_textures(struct vx_reader *reader, const struct vx_field *field,
                          struct vx_shader *shader)
{
    if (!vx_field_map(field, MOST_BINDINGS))
        return false;
    for (struct vx_field item = vx_field_first(field); item.json; vx_field_next(&item)) {
        struct vx_shader_texture texture;
        if (!vx_read_texture(reader, &item, &texture) ||
            !vx_list_push(reader->ctx, &shader->textures, texture))
            return false;
    }
    return true;
}

static bool read_varyings(const struct vx_field *field, struct vx_shader *shader)
{
    if (!cJSON_IsArray(field->json) || !field->json->child)
        return vx_field_wants(field, "a list of the names of the vertex shader's outputs");
    for (struct vx_field item = vx_field_first(field); item.json; vx_field_next(&item)) {
        const char *name = "";
        if (shader->varyings.count == MOST_BINDINGS)
            return vx_field_fail(field, VX_E_BAD_VALUE, "is too long; give %d names at most",
                                 MOST_BINDINGS);
        if (!vx_field_text(&item, &name) || !vx_list_push(field->ctx, &shader->varyings, name))
            return false;
    }
    return true;
}

static bool read_capture(struct vx_reader *reader, const struct vx_field *field,
                         struct vx_shader *shader)
{
    if (!field->json)
        return true;
    if (!vx_field_object(field, VX_NAMES("varyings", "buffer", "offset", "size")) ||
        !read_varyings(VX_MEMBER(field, "varyings"), shader))
        return false;
    if (reader->surveying)
        return true;
    struct vx_data target;
    if (!vx_read_buffer_range(reader, field, &target))
        return false;
    shader->capture = target.range;
    reader->scene->buffers.items[target.range.buffer].captured = true;
    return true;
}

static bool check_without_shader(const struct vx_field *field)
{
    const char *const *keys = VX_NAMES("uniforms", "uniformBlocks", "textures", "capture");
    for (; *keys; keys++) {
        struct vx_field member = vx_field_member(field, *keys);
        if (member.json && member.json->child)
            return vx_field_fail(&member, VX_E_BAD_VALUE,
                                 "is for a draw's own GLSL; give the draw a \"shader\", or use "
                                 "\"material\" and \"transform\" with the built-in one");
    }
    return true;
}

bool vx_read_shader(struct vx_reader *reader, const struct vx_field *field, struct vx_draw *draw)
{
    struct vx_field sources = vx_field_member(field, "shader");
    if (!sources.json)
        return check_without_shader(field);
    if (!reader->source->shaders_allowed)
        return vx_field_fail(&sources, VX_E_SHADERS_DISABLED,
                             "is refused, because this daemon runs with --shaders=false; leave it "
                             "out to use the built-in shader");
    struct vx_shader *shader = vx_alloc_zero(reader->ctx, 1, sizeof *shader);
    if (!shader)
        return false;
    draw->shader = shader;
    shader->capture = VX_NO_RANGE;
    struct vx_field fragment = vx_field_member(&sources, "fragment");
    struct vx_field capture = vx_field_member(field, "capture");
    bool draws_nothing = capture.json && !fragment.json;
    return vx_field_object(&sources, VX_NAMES("vertex", "fragment")) &&
           read_source(VX_MEMBER(&sources, "vertex"), &shader->vertex) &&
           (draws_nothing || read_source(&fragment, &shader->fragment)) &&
           read_uniforms(VX_MEMBER(field, "uniforms"), shader) &&
           read_blocks(reader, VX_MEMBER(field, "uniformBlocks"), shader) &&
           read_textures(reader, VX_MEMBER(field, "textures"), shader) &&
           read_capture(reader, &capture, shader);
}
