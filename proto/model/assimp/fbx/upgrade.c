/* FBX 6 connects objects by name, keeps a mesh inside its node, and gives textures to polygons.
 * FBX 7 connects them by id, keeps a mesh apart, and gives textures to materials. */
#include "proto/model/assimp/fbx/upgrade.h"

#include "proto/model/assimp/fbx/write.h"

#include <stdlib.h>

enum kind { MODEL, GEOMETRY, MATERIAL, TEXTURE, VIDEO, KIND_COUNT };

static const char *const kind_names[KIND_COUNT] = {"Model", "Geometry", "Material", "Texture",
                                                   "Video"};

struct object {
    struct vx_bytes name;
    const struct vx_fbx_record *record;
    enum kind kind;
    bool textured; /* of a material */
    VX_LIST(size_t)
    materials, textures; /* places in `objects`, as a model's polygons number them */
};

struct upgrade {
    struct vx_ctx *ctx;
    struct vx_output output;
    VX_LIST(struct object) objects; /* sorted by name */
};

static int compare_objects(const void *left, const void *right)
{
    struct vx_bytes a = ((const struct object *)left)->name;
    struct vx_bytes b = ((const struct object *)right)->name;
    return a.size == b.size ? memcmp(a.data, b.data, a.size) : a.size < b.size ? -1 : 1;
}

static bool list_objects(struct upgrade *upgrade, const struct vx_fbx_record *section)
{
    for (const struct vx_fbx_record *record = section->children; record; record = record->next) {
        struct vx_fbx_values values = record->values;
        struct vx_fbx_value name;
        enum kind kind = MODEL;
        while (kind < KIND_COUNT && !vx_fbx_says(record->name, kind_names[kind]))
            kind++;
        if (kind < KIND_COUNT && vx_fbx_next_value(&values, &name) &&
            !vx_list_push(upgrade->ctx, &upgrade->objects,
                          (struct object){.name = name.bytes, .record = record, .kind = kind}))
            return false;
    }
    if (!upgrade->objects.count)
        return vx_fail(upgrade->ctx, VX_E_NO_GEOMETRY,
                       "the FBX file holds no models; export it with its meshes");
    qsort(upgrade->objects.items, upgrade->objects.count, sizeof(struct object), compare_objects);
    return true;
}

static struct object *find(const struct upgrade *upgrade, struct vx_bytes name)
{
    return bsearch(&(struct object){.name = name}, upgrade->objects.items, upgrade->objects.count,
                   sizeof(struct object), compare_objects);
}

/* A model has ids to spare for its mesh and for a material. The scene's root is 0. */
static uint64_t id_of(const struct upgrade *upgrade, const struct object *object, enum kind kind)
{
    return (uint64_t)(object - upgrade->objects.items + 1) * KIND_COUNT + kind;
}

/* Nothing shows an object's name, so it is named by its id. */
static void open_object(struct upgrade *upgrade, const struct object *object, enum kind kind)
{
    struct vx_output *output = &upgrade->output;
    vx_output_text(output, kind_names[kind]);
    vx_output_text(output, ": ");
    vx_output_count(output, id_of(upgrade, object, kind));
    vx_output_text(output, ", \"");
    vx_output_count(output, id_of(upgrade, object, kind));
    vx_output_text(output, kind <= GEOMETRY ? "\", \"Mesh\" {\n" : "\", \"Clip\" {\n");
}

static bool has_mesh(const struct object *object)
{
    return object->kind <= GEOMETRY && vx_fbx_child(object->record, "PolygonVertexIndex");
}

static void write_object(struct upgrade *upgrade, const struct object *object)
{
    struct vx_output *output = &upgrade->output;
    if (object->kind != GEOMETRY) {
        open_object(upgrade, object, object->kind);
        vx_fbx_write_fields(output, object->record);
        vx_output_text(output, "}\n");
    }
    if (has_mesh(object)) {
        open_object(upgrade, object, GEOMETRY);
        vx_fbx_write_mesh(output, object->record);
        vx_output_text(output, "}\n");
    }
    if (object->textures.count && !object->materials.count) {
        open_object(upgrade, object, MATERIAL);
        vx_output_text(output, "}\n");
    }
}

/* `property` may be NULL. */
static void write_connection(struct vx_output *output, uint64_t child, uint64_t parent,
                             const struct vx_fbx_value *property)
{
    vx_output_text(output, property ? "C: \"OP\"," : "C: \"OO\",");
    vx_output_count(output, child);
    vx_output_text(output, ",");
    vx_output_count(output, parent);
    if (property) {
        vx_output_text(output, ",");
        vx_fbx_write_value(output, property);
    }
    vx_output_text(output, "\n");
}

static bool is_root(struct vx_bytes name)
{
    static const char binary[] = "Scene\0\1Model";
    return vx_fbx_says(name, "Model::Scene") ||
           (name.size == sizeof binary - 1 && memcmp(name.data, binary, name.size) == 0);
}

static bool copy_connection(struct upgrade *upgrade, struct vx_fbx_values values)
{
    struct vx_fbx_value parts[4]; /* the kind, two names, and perhaps a property */
    size_t count = 0;
    while (count < VX_COUNT(parts) && vx_fbx_next_value(&values, &parts[count]))
        count++;
    struct object *child = count >= 3 ? find(upgrade, parts[1].bytes) : NULL;
    if (!child)
        return true;
    uint64_t child_id = id_of(upgrade, child, child->kind);
    struct object *parent = find(upgrade, parts[2].bytes);
    if (!parent) {
        if (is_root(parts[2].bytes))
            write_connection(&upgrade->output, child_id, 0, NULL);
        return true;
    }
    if (parent->kind == MODEL && child->kind == TEXTURE)
        return vx_list_push(upgrade->ctx, &parent->textures, child - upgrade->objects.items);
    write_connection(&upgrade->output, child_id, id_of(upgrade, parent, parent->kind),
                     count == 4 ? &parts[3] : NULL);
    return parent->kind != MODEL || child->kind != MATERIAL ||
           vx_list_push(upgrade->ctx, &parent->materials, child - upgrade->objects.items);
}

/* One number may stand for all polygons, so the last is kept when they run out. */
static bool next_number(struct vx_fbx_values *values, uint64_t *number)
{
    struct vx_fbx_value value;
    bool found = vx_fbx_next_value(values, &value);
    if (found)
        *number = (uint64_t)value.integer;
    return found;
}

/* Each material takes the texture of the first of its polygons that has one. */
static void connect_textures(struct upgrade *upgrade, struct object *model)
{
    const struct vx_fbx_value diffuse = {.kind = VX_FBX_STRING,
                                         .bytes = vx_bytes_of("DiffuseColor")};
    struct vx_fbx_values materials =
        vx_fbx_values_of(vx_fbx_child(model->record, "LayerElementMaterial"), "Materials");
    struct vx_fbx_values textures =
        vx_fbx_values_of(vx_fbx_child(model->record, "LayerElementTexture"), "TextureId");
    struct object *objects = upgrade->objects.items;
    uint64_t material = 0, texture = 0;
    for (bool more = true; more;) {
        more = next_number(&materials, &material);
        more |= next_number(&textures, &texture);
        struct object *owner = !model->materials.count ? model
                               : material < model->materials.count
                                   ? &objects[model->materials.items[material]]
                                   : NULL;
        if (!owner || owner->textured || texture >= model->textures.count)
            continue;
        owner->textured = true;
        write_connection(&upgrade->output,
                         id_of(upgrade, &objects[model->textures.items[texture]], TEXTURE),
                         id_of(upgrade, owner, MATERIAL), &diffuse);
    }
}

static void connect_parts(struct upgrade *upgrade, struct object *model)
{
    uint64_t id = id_of(upgrade, model, MODEL);
    if (has_mesh(model))
        write_connection(&upgrade->output, id_of(upgrade, model, GEOMETRY), id, NULL);
    if (model->textures.count && !model->materials.count)
        write_connection(&upgrade->output, id_of(upgrade, model, MATERIAL), id, NULL);
    connect_textures(upgrade, model);
}

bool vx_fbx_upgrade(struct vx_ctx *ctx, const struct vx_fbx_record *root, struct vx_bytes *out)
{
    struct upgrade upgrade = {.ctx = ctx, .output = {.ctx = ctx}};
    struct vx_output *output = &upgrade.output;
    const struct vx_fbx_record *objects = vx_fbx_child(root, "Objects");
    const struct vx_fbx_record *connections = vx_fbx_child(root, "Connections");
    if (!objects || !connections)
        return vx_fbx_fail_damaged(ctx);
    if (!list_objects(&upgrade, objects))
        return false;

    vx_output_text(output, "FBXHeaderExtension: {\nFBXVersion: 7400\n}\nGlobalSettings: {\n");
    vx_fbx_write_fields(output, vx_fbx_child(objects, "GlobalSettings"));
    vx_output_text(output, "}\nConnections: {\n");
    for (const struct vx_fbx_record *record = connections->children; record; record = record->next)
        if (!copy_connection(&upgrade, record->values))
            return false;
    for (size_t i = 0; i < upgrade.objects.count; i++)
        if (upgrade.objects.items[i].kind == MODEL)
            connect_parts(&upgrade, &upgrade.objects.items[i]);
    vx_output_text(output, "}\nObjects: {\n");
    for (size_t i = 0; i < upgrade.objects.count; i++)
        write_object(&upgrade, &upgrade.objects.items[i]);
    vx_output_text(output, "}\n");
    return vx_output_finish(output, out);
}
