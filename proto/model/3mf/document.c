#include "proto/model/3mf/document.h"

#include "proto/base/names.h"
#include "proto/base/text.h"
#include "proto/model/3mf/properties.h"
#include "proto/model/3mf/values.h"
#include "proto/model/model.h"
#include "proto/model/xml.h"

#include <stdio.h>

enum element {
    TOP,
    MODEL,
    RESOURCES,
    BUILD,
    OBJECT,
    COMPONENTS,
    MESH,
    VERTICES,
    TRIANGLES,
    LATTICE,
    BEAMS,
    SETTINGS,
    SETTING,
    GROUP,
    LEAF,
};

enum { DEEPEST_ELEMENT = 8 };

struct parser {
    struct vx_ctx *ctx;
    struct vx_3mf_document *document;
    struct vx_3mf_object *object; /* the one being read, or the build */
    struct vx_3mf_ingredients ingredients;
    enum element open[DEEPEST_ELEMENT];
    size_t depth;
    size_t unknown_depth; /* open elements from the first that is of no interest */
    bool setting_hides;   /* the open setting hides its object if it is true */
};

static bool start_model(struct parser *parser, const char **attributes)
{
    static const char *const names[] = {"micron", "millimeter", "centimeter", "inch",
                                        "foot",   "meter",      NULL};
    static const char *const symbols[] = {"um", "mm", "cm", "in", "ft", "m"};
    const char *unit = vx_xml_attribute(attributes, "unit");
    int index = vx_name_index(names, unit ? unit : "millimeter");
    parser->document->unit = index < 0 ? NULL : symbols[index];
    return true;
}

static bool start_build(struct parser *parser, const char **attributes)
{
    (void)attributes;
    parser->object = &parser->document->build;
    return true;
}

static bool start_object(struct parser *parser, const char **attributes)
{
    struct vx_3mf_document *document = parser->document;
    struct vx_3mf_object object = {.document = document,
                                   .id = vx_3mf_index(vx_xml_attribute(attributes, "id")),
                                   .group = vx_3mf_index(vx_xml_attribute(attributes, "pid")),
                                   .index = vx_3mf_index(vx_xml_attribute(attributes, "pindex")),
                                   .role.hidden =
                                       vx_3mf_is(vx_xml_attribute(attributes, "type"), "other")};
    if (!vx_within(parser->ctx, VX_LIMIT_NODES, document->objects.count + 1, "objects") ||
        !vx_ids_add(parser->ctx, &document->object_ids, object.id, document->objects.count) ||
        !vx_list_push(parser->ctx, &document->objects, object))
        return false;
    parser->object = &document->objects.items[document->objects.count - 1];
    return true;
}

/* The file has four rows of three for row vectors, which are our columns. */
static bool read_transform(struct vx_ctx *ctx, const char *text, struct vx_matrix *out)
{
    *out = vx_identity;
    if (!text || !*text)
        return true;
    bool complete = true;
    for (int i = 0; i < 12 && complete; i++)
        complete = vx_3mf_next_number(&text, &out->m[i / 3 * 4 + i % 3]);
    return (complete && vx_matrix_is_finite(out)) ||
           vx_fail(ctx, VX_E_BAD_MODEL,
                   "a transform of the 3MF model is not 12 finite numbers; export it again");
}

static bool add_use(struct parser *parser, const char **attributes)
{
    struct vx_ctx *ctx = parser->ctx;
    const char *path = vx_xml_attribute(attributes, "path");
    const char *printable = vx_xml_attribute(attributes, "printable");
    struct vx_3mf_use use = {.id = vx_3mf_index(vx_xml_attribute(attributes, "objectid")),
                             .role.hidden =
                                 vx_3mf_is(printable, "0") || vx_3mf_is(printable, "false")};
    if (path && *path && !(use.path = vx_copy_text(ctx, path, strlen(path))))
        return false;
    return vx_spend(ctx, VX_LIMIT_NODES, 1, "components and build items") &&
           read_transform(ctx, vx_xml_attribute(attributes, "transform"), &use.transform) &&
           vx_list_push(ctx, &parser->object->uses, use);
}

static bool add_vertex(struct parser *parser, const char **attributes)
{
    return vx_3mf_add_vertex(parser->ctx, &parser->object->mesh, attributes);
}

static bool add_triangle(struct parser *parser, const char **attributes)
{
    return vx_3mf_add_triangle(parser->ctx, &parser->object->mesh, attributes);
}

static bool add_beam(struct parser *parser, const char **attributes)
{
    return vx_3mf_add_beam(parser->ctx, &parser->object->mesh, attributes);
}

/* Cura marks the meshes that only steer the slicer with settings of the object. */
static bool start_setting(struct parser *parser, const char **attributes)
{
    static const char *const hiding[] = {"anti_overhang_mesh", "cutting_mesh", "infill_mesh",
                                         "support_mesh", NULL};
    const char *name = vx_xml_attribute(attributes, "name");
    name = name ? name : vx_xml_attribute(attributes, "key");
    const char *colon = name ? strchr(name, ':') : NULL;
    parser->setting_hides = name && vx_name_index(hiding, colon ? colon + 1 : name) >= 0;
    return true;
}

static bool start_booleans(struct parser *parser, const char **attributes)
{
    vx_warn(parser->ctx, VX_W_UNSUPPORTED_FEATURE,
            "a boolean shape was drawn as its base object, without the operations");
    return add_use(parser, attributes);
}

static bool add_texture(struct parser *parser, const char **attributes)
{
    return vx_3mf_add_texture(parser->ctx, parser->document, attributes);
}

/* Elements go by their local name and their parent, so any prefix will do, or none. */
static const struct {
    const char *name;
    enum element parent, element;
    bool (*start)(struct parser *parser, const char **attributes);
} grammar[] = {
    {"vertex", VERTICES, LEAF, add_vertex},
    {"triangle", TRIANGLES, LEAF, add_triangle},
    {"beam", BEAMS, LEAF, add_beam},
    {"model", TOP, MODEL, start_model},
    {"resources", MODEL, RESOURCES, NULL},
    {"build", MODEL, BUILD, start_build},
    {"item", BUILD, LEAF, add_use},
    {"texture2d", RESOURCES, LEAF, add_texture},
    {"object", RESOURCES, OBJECT, start_object},
    {"components", OBJECT, COMPONENTS, NULL},
    {"component", COMPONENTS, LEAF, add_use},
    {"booleanshape", OBJECT, LEAF, start_booleans},
    {"mesh", OBJECT, MESH, NULL},
    {"displacementmesh", OBJECT, MESH, NULL},
    {"vertices", MESH, VERTICES, NULL},
    {"triangles", MESH, TRIANGLES, NULL},
    {"beamlattice", MESH, LATTICE, NULL},
    {"beams", LATTICE, BEAMS, NULL},
    {"metadatagroup", OBJECT, SETTINGS, NULL},
    {"metadata", SETTINGS, SETTING, start_setting},
    {"settings", OBJECT, SETTINGS, NULL},
    {"setting", SETTINGS, SETTING, start_setting},
};

/* In the order of enum vx_3mf_group_kind. */
static const char *const group_names[] = {"basematerials",      "colorgroup",      "texture2dgroup",
                                          "compositematerials", "multiproperties", NULL};
static const char *const property_names[] = {"base",      "color", "tex2coord",
                                             "composite", "multi", NULL};

static enum element current(const struct parser *parser)
{
    return parser->unknown_depth ? LEAF : parser->open[parser->depth];
}

static bool on_start(void *user, const char *name, const char **attributes)
{
    struct parser *parser = user;
    enum element parent = current(parser);
    for (size_t i = 0; i < VX_COUNT(grammar); i++) {
        if (grammar[i].parent == parent && strcmp(grammar[i].name, name) == 0) {
            parser->open[++parser->depth] = grammar[i].element;
            return !grammar[i].start || grammar[i].start(parser, attributes);
        }
    }
    if (parent == TOP)
        return vx_fail(parser->ctx, VX_E_BAD_MODEL,
                       "a 3MF model starts with <model>, and this with <%.60s>", name);
    int kind = parent == RESOURCES ? vx_name_index(group_names, name) : -1;
    if (kind >= 0) {
        parser->open[++parser->depth] = GROUP;
        return vx_3mf_add_group(parser->ctx, parser->document, (enum vx_3mf_group_kind)kind,
                                attributes, &parser->ingredients);
    }
    parser->unknown_depth++;
    return parent != GROUP || vx_name_index(property_names, name) < 0 ||
           vx_3mf_add_property(parser->ctx, parser->document, attributes, &parser->ingredients);
}

static bool on_end(void *user, const char *name)
{
    (void)name;
    struct parser *parser = user;
    if (parser->unknown_depth) {
        parser->unknown_depth--;
        return true;
    }
    return parser->open[parser->depth--] != OBJECT ||
           vx_3mf_finish_mesh(parser->ctx, &parser->object->mesh, parser->object->id);
}

static bool on_text(void *user, struct vx_bytes piece)
{
    struct parser *parser = user;
    if (current(parser) != SETTING || !parser->setting_hides)
        return true;
    /* Of true, false, 1 and 0, only the first and third have any of these. */
    for (size_t i = 0; i < piece.size; i++)
        if (strchr("Tt1", piece.data[i]))
            parser->object->role.hidden = true;
    return true;
}

static const char *scan_mesh(void *user, const char *at, const char *end)
{
    struct parser *parser = user;
    switch (current(parser)) {
    case VERTICES: return vx_3mf_scan_vertices(parser->ctx, &parser->object->mesh, at, end);
    case TRIANGLES: return vx_3mf_scan_triangles(parser->ctx, &parser->object->mesh, at, end);
    default: return at;
    }
}

struct vx_3mf_document *vx_3mf_parse(struct vx_ctx *ctx, const struct vx_file *file)
{
    static const struct vx_xml_handlers handlers = {on_start, on_end, on_text, scan_mesh};
    struct vx_3mf_document *document = vx_alloc_zero(ctx, 1, sizeof *document);
    if (!document)
        return NULL;
    document->file = *file;
    document->build.document = document;
    char what[160];
    snprintf(what, sizeof what, "the 3MF model%s%s", *file->path ? " " : "", file->path);
    struct parser parser = {.ctx = ctx, .document = document};
    return vx_xml_parse(ctx, file->bytes, what, &handlers, &parser) ? document : NULL;
}

bool vx_is_3mf_model(struct vx_bytes bytes)
{
    static const char core_namespace[] = "schemas.microsoft.com/3dmanufacturing/core/";
    uint8_t buffer[2048];
    struct vx_bytes text = vx_bytes_after_space(vx_text_peek(bytes, buffer, sizeof buffer));
    return vx_bytes_start_with(text, "<") && vx_bytes_hold(text, core_namespace);
}
