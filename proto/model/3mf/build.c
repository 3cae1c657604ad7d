/* From the build's items, through components, to placed meshes. What they come to is counted, once
 * for each object, and held to the limits before anything is placed. */
#include "proto/model/3mf/draws.h"
#include "proto/model/3mf/package.h"
#include "proto/model/model.h"

/* What one use of an object comes to. */
struct vx_3mf_tally {
    bool is_open; /* its components are being counted */
    uint64_t primitives, nodes, levels;
    VX_LIST(size_t) shown;                   /* places among its components */
    bool shows_hidden;                       /* as it was counted */
    uint32_t variants[VX_3MF_FILAMENTS + 1]; /* by filament: its place in the list, plus 1 */
};

struct build {
    struct vx_ctx *ctx;
    struct vx_3mf_package package;
    bool shows_hidden;
    VX_LIST(struct vx_3mf_variant) variants;
};

static bool is_shown(const struct build *build, struct vx_3mf_role role)
{
    return build->shows_hidden || !role.hidden;
}

static uint64_t own_primitives(const struct build *build, const struct vx_3mf_object *object)
{
    uint64_t count = object->mesh.indices.count / 3 + object->mesh.beams.count / 2;
    for (size_t i = 0; i < object->volumes.count; i++) {
        const struct vx_3mf_volume *volume = &object->volumes.items[i];
        if (!is_shown(build, volume->role))
            count -= volume->last - volume->first + 1;
    }
    return count;
}

static bool count_object(struct build *build, struct vx_3mf_object *object, uint64_t depth)
{
    struct vx_ctx *ctx = build->ctx;
    struct vx_3mf_tally *tally = object->tally;
    if (tally && tally->is_open)
        return vx_fail(ctx, VX_E_LIMIT_EXCEEDED,
                       "object %u of the 3MF model is a component of itself, so it nests deeper "
                       "than any --%s; break the cycle",
                       object->id, vx_limit_flag(VX_LIMIT_NESTING));
    bool is_counted = tally && tally->shows_hidden == build->shows_hidden;
    if (!vx_within(ctx, VX_LIMIT_NESTING, depth + (is_counted ? tally->levels : 0),
                   "levels of components"))
        return false;
    if (is_counted)
        return true;
    if (!(tally = object->tally = vx_alloc(ctx, 1, sizeof *tally)))
        return false;
    *tally = (struct vx_3mf_tally){.is_open = true,
                                   .primitives = own_primitives(build, object),
                                   .shows_hidden = build->shows_hidden};
    for (size_t i = 0; i < object->uses.count; i++) {
        struct vx_3mf_use *use = &object->uses.items[i];
        if (!is_shown(build, use->role))
            continue;
        if (!vx_3mf_resolve(ctx, &build->package, object, use))
            return false;
        if (!is_shown(build, use->object->role))
            continue;
        if (!count_object(build, use->object, depth + 1) || !vx_list_push(ctx, &tally->shown, i))
            return false;
        const struct vx_3mf_tally *inner = use->object->tally;
        tally->primitives = vx_add(tally->primitives, inner->primitives);
        tally->nodes = vx_add(tally->nodes, vx_add(inner->nodes, 1));
        tally->levels = VX_MAX(tally->levels, inner->levels + 1);
    }
    tally->is_open = false;
    return true;
}

static bool place_mesh(struct build *build, const struct vx_3mf_object *object, uint8_t filament,
                       const struct vx_matrix *transform)
{
    uint32_t *place = &object->tally->variants[filament];
    if (!*place) {
        struct vx_3mf_variant variant = {.object = object, .filament = filament};
        if (!vx_list_push(build->ctx, &build->variants, variant))
            return false;
        *place = (uint32_t)build->variants.count;
    }
    const struct vx_matrix *recentred = object->mesh.positions.placement;
    return vx_list_push(build->ctx, &build->variants.items[*place - 1].placements,
                        recentred ? vx_matrix_multiply(transform, recentred) : *transform);
}

static bool place_object(struct build *build, const struct vx_3mf_object *object, uint8_t filament,
                         const struct vx_matrix *transform)
{
    if (object->mesh.positions.count && !place_mesh(build, object, filament, transform))
        return false;
    for (size_t i = 0; i < object->tally->shown.count; i++) {
        const struct vx_3mf_use *use = &object->uses.items[object->tally->shown.items[i]];
        struct vx_matrix inner = vx_matrix_multiply(transform, &use->transform);
        uint8_t own = use->role.filament ? use->role.filament : use->object->role.filament;
        if (!place_object(build, use->object, own ? own : filament, &inner))
            return false;
    }
    return true;
}

/* Some exporters leave the build empty; then each object that no other uses stands in it. */
static bool build_loose_objects(struct vx_ctx *ctx, struct vx_3mf_document *root)
{
    bool *is_used = vx_alloc_zero(ctx, root->objects.count, sizeof *is_used);
    if (!is_used)
        return false;
    for (size_t i = 0; i < root->objects.count; i++) {
        const struct vx_3mf_object *object = &root->objects.items[i];
        for (size_t k = 0; k < object->uses.count; k++) {
            uint32_t used = vx_ids_find(&root->object_ids, object->uses.items[k].id);
            if (used != VX_NONE && !object->uses.items[k].path)
                is_used[used] = true;
        }
    }
    for (size_t i = 0; i < root->objects.count; i++) {
        struct vx_3mf_use item = {.transform = vx_identity, .object = &root->objects.items[i]};
        if (!is_used[i] && !vx_list_push(ctx, &root->build.uses, item))
            return false;
    }
    return true;
}

/* A project in which nothing would be printed still shows what it holds. */
static bool count_build(struct build *build, struct vx_3mf_object *items)
{
    if (!count_object(build, items, 0))
        return false;
    build->shows_hidden = !items->tally->primitives;
    return count_object(build, items, 0) &&
           vx_within(build->ctx, VX_LIMIT_NODES, items->tally->nodes, "placed components") &&
           vx_within(build->ctx, VX_LIMIT_TRIANGLES, items->tally->primitives,
                     "triangles after instancing");
}

static bool show_picture(struct vx_ctx *ctx, const struct vx_file *root, struct vx_scene *scene)
{
    if (!vx_3mf_find_picture(ctx, root, &scene->preview))
        return false;
    if (!scene->preview.size)
        return vx_fail(ctx, VX_E_NO_GEOMETRY,
                       "the 3MF file has no triangles, and no picture of its own; send the project "
                       "or model that it was made from");
    vx_warn(ctx, VX_W_EMBEDDED_PREVIEW, "the 3MF file has no mesh, so its own picture is shown");
    return true;
}

bool vx_read_3mf(struct vx_ctx *ctx, const struct vx_file *root, struct vx_scene *scene)
{
    struct build build = {.ctx = ctx};
    struct vx_3mf_palette palette = {0};
    if (!vx_3mf_open(ctx, root, &build.package))
        return false;
    struct vx_3mf_document *document = build.package.root;
    scene->up = VX_UP_Z;
    scene->unit = document->unit;
    if ((!document->build.uses.count && !build_loose_objects(ctx, document)) ||
        !vx_3mf_read_project(ctx, document, &palette) || !count_build(&build, &document->build))
        return false;
    if (!document->build.tally->primitives)
        return show_picture(ctx, root, scene);
    if (!place_object(&build, &document->build, 1, &vx_identity))
        return false;
    for (size_t i = 0; i < build.variants.count; i++)
        if (!vx_3mf_add_draws(ctx, scene, &build.variants.items[i], &palette, build.shows_hidden))
            return false;
    return true;
}
