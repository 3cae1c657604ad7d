/* Assimp is given a plain, mended copy of a COLLADA file. The unit is left out of it, and applied
 * by us. */
#include "proto/model/assimp/screen.h"

#include "proto/base/text.h"
#include "proto/model/assimp/dae/mend.h"
#include "proto/model/assimp/graph.h"
#include "proto/model/model.h"

#include <assimp/material.h>

/* Assimp gives a mesh that has no material the one whose id sorts first. */
#define FIRST_ID "!"

struct screening {
    struct vx_dae dae;
    size_t file_size;
    struct vx_graph graph;
    struct vx_dae_element *first_scene;
};

bool vx_is_dae(struct vx_bytes bytes)
{
    uint8_t buffer[1 << 16];
    struct vx_bytes start = vx_bytes_after_space(vx_text_peek(bytes, buffer, sizeof buffer));
    return vx_bytes_start_with(start, "<") &&
           (vx_bytes_hold(start, "<COLLADA") || vx_bytes_hold(start, ":COLLADA "));
}

/* Points an instance at the element that it means, or drops it. */
static bool resolve(struct vx_dae *dae, struct vx_dae_element *instance, const char *name,
                    struct vx_dae_element **target)
{
    const char *url = vx_dae_attribute(instance, "url");
    if (!(*target = vx_dae_find(dae, instance, name, url))) {
        if (!(url = vx_text_unescape(dae->ctx, vx_bytes_of(url), false)))
            return false;
        *target = vx_dae_find(dae, instance, name, url);
    }
    instance->dropped = !*target;
    return !*target || vx_dae_set_url(dae->ctx, instance, "url", *target);
}

/* The instance becomes a node that shifts a copy of it. */
static bool shift_back(struct vx_ctx *ctx, struct vx_dae_element *instance, const char *shift)
{
    struct vx_dae_element original = *instance;
    instance->name = "node";
    instance->children = instance->last_child = NULL;
    struct vx_dae_element *translate = vx_dae_add(ctx, instance, "translate");
    struct vx_dae_element *copy = vx_dae_add(ctx, instance, original.name);
    if (!translate || !copy)
        return false;
    translate->text = vx_bytes_of(shift);
    copy->attributes = original.attributes;
    copy->children = original.children;
    return true;
}

static bool mend_geometry_instance(struct vx_dae *dae, struct vx_dae_element *instance)
{
    struct vx_dae_element *geometry;
    if (!resolve(dae, instance, "geometry", &geometry))
        return false;
    if (!geometry) {
        vx_warn(dae->ctx, VX_W_INVALID_GEOMETRY,
                "the geometry \"%.80s\" is not in the file, and was left out",
                vx_dae_attribute(instance, "url"));
        return true;
    }
    const char *shift = vx_dae_attribute(geometry, VX_DAE_SHIFT);
    return !*shift || shift_back(dae->ctx, instance, shift);
}

static bool mend_effect_instance(struct vx_dae *dae, struct vx_dae_element *instance)
{
    struct vx_dae_element *effect;
    if (!resolve(dae, instance, "effect", &effect))
        return false;
    instance->dropped = false;
    return effect || vx_dae_set(dae->ctx, instance, "url", "#" FIRST_ID);
}

/* Assimp also finds a node by its name. */
static bool mend_node_instance(struct screening *screening, struct vx_dae_element *instance,
                               struct vx_graph_end parent)
{
    struct vx_ctx *ctx = screening->dae.ctx;
    const char *url = vx_dae_attribute(instance, "url");
    instance->dropped = *url != '#';
    if (!instance->dropped)
        return vx_graph_link(ctx, &screening->graph, parent,
                             (struct vx_graph_end){.label = url + 1});
    vx_warn(ctx, VX_W_UNSUPPORTED_FEATURE, "\"%.80s\" is in another file, and was left out", url);
    return true;
}

static bool mend_transform(struct vx_ctx *ctx, struct vx_dae_element *element)
{
    static const struct {
        const char *name;
        size_t count;
    } transforms[] = {{"translate", 3}, {"scale", 3}, {"rotate", 4}, {"matrix", 16}};
    for (size_t i = 0, count; i < VX_COUNT(transforms); i++) {
        if (!vx_dae_is(element, transforms[i].name))
            continue;
        if (!vx_dae_mend_numbers(ctx, element, &count))
            return false;
        element->dropped = count < transforms[i].count;
    }
    return true;
}

static bool is_node(const struct vx_dae_element *element)
{
    return vx_dae_is(element, "node") || vx_dae_is(element, "visual_scene");
}

static bool mend_libraries(struct screening *screening, struct vx_dae_element *element)
{
    struct vx_dae *dae = &screening->dae;
    if (element->dropped)
        return true;
    if (vx_dae_is(element, "mesh"))
        return vx_dae_mend_mesh(dae, element);
    if (vx_dae_is(element, "image"))
        element->dropped = vx_dae_image_is_empty(element);
    if ((vx_dae_is(element, "instance_effect") && !mend_effect_instance(dae, element)) ||
        (element->scope && vx_dae_is(element->scope, "effect") &&
         !vx_dae_mend_shading(dae, element)))
        return false;
    /* Assimp reserves memory by these counts, and each thing counted takes a byte at least. */
    double count = vx_dae_number(element, "count", 0);
    if (!(count >= 0 && count <= (double)screening->file_size))
        return vx_fail(
            dae->ctx, VX_E_BAD_MODEL,
            "<%.40s> declares a count of %g, which the file cannot hold; export it again",
            element->name, count);
    VX_DAE_EACH_CHILD (child, element)
        if (!mend_libraries(screening, child))
            return false;
    return true;
}

static bool mend_nodes(struct screening *screening, struct vx_dae_element *element,
                       struct vx_graph_end parent)
{
    struct vx_dae *dae = &screening->dae;
    if (vx_dae_is(element, "instance_geometry"))
        return mend_geometry_instance(dae, element);
    if (vx_dae_is(element, "instance_node"))
        return mend_node_instance(screening, element, parent);
    if (parent.number && !mend_transform(dae->ctx, element))
        return false;
    if (!screening->first_scene && vx_dae_is(element, "visual_scene"))
        screening->first_scene = element;
    if (is_node(element)) {
        struct vx_graph_end node = {.number = (uint32_t)screening->graph.nodes.count + 1};
        if (!vx_graph_add_node(dae->ctx, &screening->graph,
                               vx_xml_attribute(element->attributes, "id"),
                               vx_xml_attribute(element->attributes, "name")) ||
            !vx_graph_link(dae->ctx, &screening->graph, parent, node))
            return false;
        parent = node;
    }
    VX_DAE_EACH_CHILD (child, element)
        if (!mend_nodes(screening, child, parent))
            return false;
    return true;
}

static bool add_default_material(struct vx_ctx *ctx, struct vx_dae_element *root)
{
    struct vx_dae_element *effect =
        vx_dae_add(ctx, vx_dae_add(ctx, root, "library_effects"), "effect");
    struct vx_dae_element *material =
        vx_dae_add(ctx, vx_dae_add(ctx, root, "library_materials"), "material");
    struct vx_dae_element *instance = vx_dae_add(ctx, material, "instance_effect");
    return effect && instance && vx_dae_set(ctx, effect, "id", FIRST_ID) &&
           vx_dae_set(ctx, material, "id", FIRST_ID) &&
           vx_dae_set(ctx, material, "name", AI_DEFAULT_MATERIAL_NAME) &&
           vx_dae_set_url(ctx, instance, "url", effect);
}

/* A file that is only a library shows each of its geometries. */
static bool add_scene_if_none(struct vx_dae *dae)
{
    struct vx_ctx *ctx = dae->ctx;
    const struct vx_dae_element *library = vx_dae_child(dae->root, "library_geometries");
    if (!library || vx_dae_child(vx_dae_child(dae->root, "library_visual_scenes"), "visual_scene"))
        return true;
    struct vx_dae_element *scenes = vx_dae_add(ctx, dae->root, "library_visual_scenes");
    struct vx_dae_element *node = vx_dae_add(ctx, vx_dae_add(ctx, scenes, "visual_scene"), "node");
    VX_DAE_EACH_CHILD (geometry, library) {
        if (!vx_dae_is(geometry, "geometry"))
            continue;
        struct vx_dae_element *instance = vx_dae_add(ctx, node, "instance_geometry");
        if (!instance || !vx_dae_set_url(ctx, instance, "url", geometry))
            return false;
    }
    return node != NULL;
}

/* Assimp needs the choice after the scenes, and some files have it before them or not at all. */
static bool choose_scene(struct screening *screening)
{
    struct vx_dae *dae = &screening->dae;
    struct vx_dae_element *scene = NULL;
    VX_DAE_EACH_CHILD (choice, dae->root) {
        struct vx_dae_element *instance = vx_dae_child(choice, "instance_visual_scene");
        choice->dropped |= vx_dae_is(choice, "scene");
        if (instance && !resolve(dae, instance, "visual_scene", &scene))
            return false;
    }
    if (!scene && !(scene = screening->first_scene))
        return vx_fail(dae->ctx, VX_E_NO_GEOMETRY,
                       "the DAE file has no geometry; export it with its meshes");
    struct vx_dae_element *instance =
        vx_dae_add(dae->ctx, vx_dae_add(dae->ctx, dae->root, "scene"), "instance_visual_scene");
    return instance &&
           (*vx_dae_attribute(scene, "id") || vx_dae_set(dae->ctx, scene, "id", FIRST_ID)) &&
           vx_dae_set_url(dae->ctx, instance, "url", scene);
}

static double take_unit(const struct vx_dae *dae)
{
    struct vx_dae_element *unit = vx_dae_child(vx_dae_child(dae->root, "asset"), "unit");
    if (!unit)
        return 1;
    unit->dropped = true;
    return vx_dae_number(unit, "meter", 1);
}

bool vx_screen_dae(struct vx_ctx *ctx, struct vx_bytes *bytes, double *metres_a_unit)
{
    struct screening screening = {.file_size = bytes->size};
    struct vx_dae *dae = &screening.dae;
    if (!vx_dae_parse(ctx, *bytes, dae) || !vx_dae_mend_sources(dae) ||
        !mend_libraries(&screening, dae->root) || !add_scene_if_none(dae) ||
        !mend_nodes(&screening, dae->root, (struct vx_graph_end){0}) ||
        !vx_graph_check(ctx, &screening.graph) || !add_default_material(ctx, dae->root) ||
        !choose_scene(&screening))
        return false;
    *metres_a_unit = take_unit(dae);
    struct vx_output output = {.ctx = ctx};
    vx_dae_write(&output, dae->root);
    return vx_output_finish(&output, bytes);
}
