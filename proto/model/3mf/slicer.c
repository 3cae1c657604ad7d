/* Both families list objects with key and value pairs. Bambu's objects hold <part> elements, which
 * are their components; Prusa's hold <volume> elements, which are runs of their triangles. */
#include "proto/model/3mf/slicer.h"

#include "proto/base/json.h"
#include "proto/model/3mf/package.h"
#include "proto/model/3mf/values.h"
#include "proto/model/xml.h"

struct settings {
    struct vx_ctx *ctx;
    struct vx_3mf_document *root;
    bool *seen;                   /* by object, so that each is worked through once */
    struct vx_3mf_object *object; /* the open one, if the model has it */
    struct vx_ids components;     /* of that object */
    size_t parts;                 /* of that object, so far */
    struct vx_3mf_role *role;     /* that keys apply to, or NULL */
};

static bool start_object(struct settings *settings, const char **attributes)
{
    struct vx_3mf_object *object =
        vx_3mf_object(settings->root, vx_3mf_index(vx_xml_attribute(attributes, "id")));
    settings->object = NULL;
    settings->role = NULL;
    if (!object || settings->seen[object - settings->root->objects.items])
        return true;
    settings->seen[object - settings->root->objects.items] = true;
    settings->object = object;
    settings->role = &object->role;
    settings->parts = settings->components.nodes.count = 0;
    for (size_t i = 0; i < object->uses.count; i++)
        if (!vx_ids_add(settings->ctx, &settings->components, object->uses.items[i].id, i))
            return false;
    return true;
}

/* Parts that share a mesh share an id too, so their order counts first. */
static void start_part(struct settings *settings, const char **attributes)
{
    struct vx_3mf_object *object = settings->object;
    uint32_t id = vx_3mf_index(vx_xml_attribute(attributes, "id"));
    size_t place = settings->parts++;
    if (place >= object->uses.count || object->uses.items[place].id != id)
        place = vx_ids_find(&settings->components, id);
    if (place < object->uses.count)
        settings->role = &object->uses.items[place].role;
    else
        settings->role = !object->uses.count && settings->parts == 1 ? &object->role : NULL;
    const char *type = vx_xml_attribute(attributes, "subtype");
    if (settings->role && type && *type && !vx_3mf_is(type, "normal_part") &&
        !vx_3mf_is(type, "ModelPart"))
        settings->role->hidden = true;
}

static bool start_volume(struct settings *settings, const char **attributes)
{
    struct vx_3mf_object *object = settings->object;
    struct vx_3mf_volume volume = {.first = vx_3mf_index(vx_xml_attribute(attributes, "firstid")),
                                   .last = vx_3mf_index(vx_xml_attribute(attributes, "lastid"))};
    size_t count = object->volumes.count;
    settings->role = NULL;
    if (volume.first > volume.last || volume.last >= object->mesh.indices.count / 3 ||
        (count && volume.first <= object->volumes.items[count - 1].last))
        return true;
    if (!vx_list_push(settings->ctx, &object->volumes, volume))
        return false;
    settings->role = &object->volumes.items[count].role;
    return true;
}

static void apply_key(struct vx_3mf_role *role, const char *key, const char *value)
{
    if (vx_3mf_is(key, "extruder")) {
        uint32_t filament = vx_3mf_index(value);
        if (filament && filament <= VX_3MF_FILAMENTS)
            role->filament = (uint8_t)filament;
    } else if (vx_3mf_is(key, "volume_type")) {
        role->hidden = !vx_3mf_is(value, "ModelPart") && !vx_3mf_is(value, "normal_part");
    } else if (vx_3mf_is(key, "modifier")) {
        role->hidden = vx_3mf_is(value, "1");
    }
}

static bool on_start(void *user, const char *name, const char **attributes)
{
    struct settings *settings = user;
    if (vx_3mf_is(name, "object"))
        return start_object(settings, attributes);
    if (settings->object && vx_3mf_is(name, "volume"))
        return start_volume(settings, attributes);
    if (settings->object && vx_3mf_is(name, "part"))
        start_part(settings, attributes);
    else if (settings->role && vx_3mf_is(name, "metadata"))
        apply_key(settings->role, vx_xml_attribute(attributes, "key"),
                  vx_xml_attribute(attributes, "value"));
    return true;
}

static bool on_end(void *user, const char *name)
{
    struct settings *settings = user;
    if (vx_3mf_is(name, "object"))
        settings->object = NULL;
    if (!settings->object || vx_3mf_is(name, "part") || vx_3mf_is(name, "volume"))
        settings->role = settings->object ? &settings->object->role : NULL;
    return true;
}

static bool read_objects(struct vx_ctx *ctx, const struct vx_file *file,
                         struct vx_3mf_document *root)
{
    static const struct vx_xml_handlers handlers = {.start = on_start, .end = on_end};
    struct settings settings = {
        .ctx = ctx, .root = root, .seen = vx_alloc_zero(ctx, root->objects.count, sizeof(bool))};
    return settings.seen && vx_xml_parse(ctx, file->bytes, file->path, &handlers, &settings);
}

static void set_filament(struct vx_3mf_palette *palette, size_t filament, const char *color)
{
    if (filament <= VX_3MF_FILAMENTS && vx_3mf_color(color, &palette->colors[filament]))
        palette->colors[filament] |= 0xff000000u;
}

static bool read_bambu_colors(struct vx_ctx *ctx, const struct vx_file *file,
                              struct vx_3mf_palette *palette)
{
    const cJSON *project = vx_json_parse(ctx, file->bytes, VX_E_BAD_MODEL), *color;
    if (!project)
        return false;
    const cJSON *colors = cJSON_GetObjectItemCaseSensitive(project, "filament_colour");
    size_t filament = 0;
    cJSON_ArrayForEach (color, colors)
        set_filament(palette, ++filament, cJSON_GetStringValue(color));
    return true;
}

/* From a line such as `; filament_colour = #FF8000;"";#00FF00`, where `key` ends in the "=". */
static bool read_prusa_list(struct vx_ctx *ctx, struct vx_bytes text, const char *key,
                            struct vx_3mf_palette *palette)
{
    const uint8_t *at = memmem(text.data, text.size, key, strlen(key));
    if (!at)
        return true;
    at += strlen(key);
    size_t rest = text.size - (size_t)(at - text.data);
    const uint8_t *line_end = memchr(at, '\n', rest);
    char *list = vx_copy_text(ctx, at, line_end ? (size_t)(line_end - at) : rest);
    if (!list)
        return false;
    size_t filament = 0;
    for (const char *color; (color = strsep(&list, ";"));)
        set_filament(palette, ++filament, color + strspn(color, " \""));
    return true;
}

/* An extruder's colour, where it has one, is shown in place of its filament's. */
static bool read_prusa_colors(struct vx_ctx *ctx, const struct vx_file *file,
                              struct vx_3mf_palette *palette)
{
    return read_prusa_list(ctx, file->bytes, "; filament_colour =", palette) &&
           read_prusa_list(ctx, file->bytes, "; extruder_colour =", palette);
}

bool vx_3mf_read_project(struct vx_ctx *ctx, struct vx_3mf_document *root,
                         struct vx_3mf_palette *palette)
{
    static const struct {
        const char *objects, *colors;
        bool (*read_colors)(struct vx_ctx *, const struct vx_file *, struct vx_3mf_palette *);
    } families[] = {
        {"Metadata/Slic3r_PE_model.config", "Metadata/Slic3r_PE.config", read_prusa_colors},
        {"Metadata/model_settings.config", "Metadata/project_settings.config", read_bambu_colors},
    };
    for (size_t i = 0; i < VX_COUNT(families); i++) {
        struct vx_file objects, colors;
        if (!vx_files_find(ctx, &root->file, families[i].objects, &objects) ||
            !vx_files_find(ctx, &root->file, families[i].colors, &colors))
            return false;
        if (objects.bytes.size && !read_objects(ctx, &objects, root) &&
            !vx_3mf_do_without(ctx, &objects))
            return false;
        if (colors.bytes.size && !families[i].read_colors(ctx, &colors, palette) &&
            !vx_3mf_do_without(ctx, &colors))
            return false;
    }
    return true;
}
