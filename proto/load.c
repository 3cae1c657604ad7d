#include "proto/load.h"

#include "proto/base/names.h"
#include "proto/model/model.h"
#include "proto/scene/validate.h"
#include "proto/wire/wire.h"

/* The first four are in the order of their names for `input`. */
enum kind { KIND_JSON, KIND_VXB, KIND_MULTIPART, KIND_VERTICES, KIND_MODEL };

const char *const vx_wire_formats[] = {"json", "vxb", "multipart", "vertices", NULL};

static const char *input_of(const struct vx_source *source)
{
    const char *input = source->query ? source->query->input : NULL;
    return input && strcmp(input, "auto") != 0 ? input : NULL;
}

/* The header of a binary STL is free text, so it can start like anything else. */
static enum kind kind_by_content(struct vx_bytes bytes)
{
    if (vx_is_vxb(bytes))
        return KIND_VXB;
    return vx_is_json(bytes) && !vx_is_stl(bytes) && !vx_is_gltf(bytes) ? KIND_JSON : KIND_MODEL;
}

static enum kind kind_of(const struct vx_source *source, struct vx_bytes bytes)
{
    static const char *const other_names[] = {"scene", "vxb1", "form", "raw", NULL};
    const char *input = input_of(source);
    if (!input)
        return source->query && source->query->layout ? KIND_VERTICES : kind_by_content(bytes);
    int named = VX_MAX(vx_name_index(vx_wire_formats, input), vx_name_index(other_names, input));
    return named < 0 ? KIND_MODEL : (enum kind)named;
}

/* `parts` are the buffers that came beside it. */
static bool read_single(struct vx_ctx *ctx, const struct vx_source *source, struct vx_bytes bytes,
                        enum kind kind, struct vx_form_parts *parts, struct vx_scene *scene)
{
    if (kind == KIND_MODEL)
        return vx_read_model(ctx, bytes, input_of(source), scene);
    scene->format = vx_wire_formats[kind];
    if (kind == KIND_VERTICES)
        return vx_read_bare_vertices(ctx, bytes, source->query, scene);
    return (kind != KIND_VXB || vx_split_vxb(ctx, bytes, &bytes, parts)) &&
           vx_read_json_scene(ctx, source, bytes, parts, scene);
}

/* Takes out the plain fields of a form that are named like options, as in curl -F width=256. */
static bool take_options(struct vx_ctx *ctx, struct vx_form_parts *parts,
                         struct vx_options *options)
{
    size_t kept = 0;
    for (size_t i = 0; i < parts->count; i++) {
        const struct vx_form_part *part = &parts->items[i];
        int option = part->filename ? VX_OPTION_COUNT : 0;
        while (option < VX_OPTION_COUNT && (vx_option_table[option].query_only ||
                                            strcmp(vx_option_table[option].name, part->name) != 0))
            option++;
        if (option == VX_OPTION_COUNT) {
            parts->items[kept++] = *part;
            continue;
        }
        const char *text = vx_copy_text(ctx, part->bytes.data, part->bytes.size);
        if (!text || !vx_option_set(ctx, options, option, text, NULL))
            return false;
    }
    parts->count = kept;
    return true;
}

static bool read_files(struct vx_ctx *ctx, struct vx_form_parts *parts, const char *input,
                       struct vx_scene *scene)
{
    struct vx_options options = {0};
    struct vx_files *files = vx_files_create(ctx);
    if (!files || !take_options(ctx, parts, &options))
        return false;
    for (size_t i = 0; i < parts->count; i++) {
        const struct vx_form_part *part = &parts->items[i];
        const char *name = part->filename ? part->filename : part->name;
        if (!vx_files_add(ctx, files, vx_bytes_of(name), part->bytes))
            return false;
    }
    if (!vx_read_model_among(ctx, files, input, scene))
        return false;
    scene->options = options;
    return true;
}

/* The part named "scene", or else a part on its own; NULL when there is neither. */
static struct vx_form_part *find_main_part(const struct vx_form_parts *parts)
{
    for (size_t i = 0; i < parts->count; i++)
        if (strcmp(parts->items[i].name, "scene") == 0)
            return &parts->items[i];
    return parts->count == 1 ? parts->items : NULL;
}

static bool read_multipart(struct vx_ctx *ctx, const struct vx_source *source,
                           struct vx_bytes bytes, struct vx_scene *scene)
{
    struct vx_form_parts parts = {0};
    if (!vx_split_multipart(ctx, bytes, source->content_type, &parts))
        return false;
    const char *input = kind_of(source, bytes) == KIND_MODEL ? input_of(source) : NULL;
    struct vx_form_part *main_part = find_main_part(&parts);
    enum kind kind = main_part ? kind_of(source, main_part->bytes) : KIND_MODEL;
    if (kind == KIND_MULTIPART)
        kind = kind_by_content(main_part->bytes);
    if (kind == KIND_MODEL)
        return read_files(ctx, &parts, input, scene);
    bytes = main_part->bytes;
    memmove(main_part, main_part + 1,
            (size_t)(parts.items + --parts.count - main_part) * sizeof *main_part);
    return read_single(ctx, source, bytes, kind, &parts, scene);
}

bool vx_load(struct vx_ctx *ctx, const struct vx_source *source, struct vx_scene *scene)
{
    *scene = (struct vx_scene){0};
    struct vx_bytes bytes = source->body;
    if (!vx_gunzip(ctx, &bytes))
        return false;
    if (bytes.size == 0)
        return vx_fail(ctx, VX_E_EMPTY_BODY,
                       "the body is empty; send a model or a scene, as in curl --data-binary "
                       "@part.stl (curl -d can strip a binary file to nothing)");
    bool multipart = vx_is_multipart(bytes, source->content_type);
    enum kind kind = multipart ? KIND_MULTIPART : kind_of(source, bytes);
    if (kind == KIND_MULTIPART
            ? !read_multipart(ctx, source, bytes, scene)
            : !read_single(ctx, source, bytes, kind, &(struct vx_form_parts){0}, scene))
        return false;

    /* A scene that only returns a buffer needs nothing to draw, wherever it is asked to. */
    const char *own_output = scene->options.output;
    if (!own_output && source->query)
        scene->options.output = source->query->output;
    bool valid = vx_scene_validate(ctx, scene);
    scene->options.output = own_output;
    return valid;
}
