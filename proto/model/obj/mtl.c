/* Only the materials that faces use are kept, so a library costs no memory of its own. */
#include "proto/model/obj/mtl.h"

#include "proto/model/obj/material.h"
#include "proto/model/side_files.h"

#include <stdio.h>
#include <stdlib.h>

/* Fainter materials are drawn at this opacity; if there are no others, opaque. */
static const double least_opacity = 0.1;

struct wanted {
    struct vx_bytes name;
    struct vx_mtl_material *definition; /* NULL until one is found */
    uint32_t material;                  /* in the scene */
};

struct resolver {
    struct vx_ctx *ctx;
    const struct vx_file *obj;
    struct wanted *wanted; /* sorted by name, each once */
    size_t count;
    VX_LIST(const char *) paths_read;
    struct vx_bytes missing_library;
};

static int compare_any_case(const void *first, const void *second)
{
    struct vx_bytes a = ((const struct wanted *)first)->name;
    struct vx_bytes b = ((const struct wanted *)second)->name;
    if (a.size != b.size)
        return a.size < b.size ? -1 : 1;
    for (size_t i = 0; i < a.size; i++)
        if (vx_lower_case(a.data[i]) != vx_lower_case(b.data[i]))
            return vx_lower_case(a.data[i]) - vx_lower_case(b.data[i]);
    return 0;
}

static int compare_exactly(const void *first, const void *second)
{
    const struct wanted *a = first, *b = second;
    int order = compare_any_case(a, b);
    return order ? order : memcmp(a->name.data, b->name.data, a->name.size);
}

static struct wanted *find(const struct resolver *resolver, struct vx_bytes name,
                           int (*compare)(const void *, const void *))
{
    struct wanted key = {.name = name};
    return bsearch(&key, resolver->wanted, resolver->count, sizeof key, compare);
}

static bool list_wanted(struct resolver *resolver, const struct vx_mtl_references *references)
{
    struct wanted *wanted = vx_alloc(resolver->ctx, references->names.count, sizeof *wanted);
    if (!wanted)
        return false;
    for (size_t i = 0; i < references->names.count; i++)
        wanted[i] = (struct wanted){references->names.items[i], NULL, VX_NONE};
    qsort(wanted, references->names.count, sizeof *wanted, compare_exactly);
    for (size_t i = 0; i < references->names.count; i++)
        if (!i || compare_exactly(&wanted[resolver->count - 1], &wanted[i]) != 0)
            wanted[resolver->count++] = wanted[i];
    resolver->wanted = wanted;
    return vx_within(resolver->ctx, VX_LIMIT_DRAWS, resolver->count, "materials");
}

/* Gives NULL for a material that no face uses. A name in another letter case is second best. */
static bool begin_definition(struct resolver *resolver, const struct vx_file *library,
                             struct vx_bytes name, struct vx_mtl_material **out)
{
    *out = NULL;
    struct wanted *wanted = find(resolver, name, compare_exactly);
    if (!wanted) {
        wanted = find(resolver, name, compare_any_case);
        if (!wanted || wanted->definition)
            return true;
    }
    if (!wanted->definition)
        wanted->definition = vx_alloc(resolver->ctx, 1, sizeof *wanted->definition);
    if (!wanted->definition)
        return false;
    *out = wanted->definition;
    **out = vx_mtl_material_begin(library);
    return true;
}

static bool read_library(struct resolver *resolver, const struct vx_file *library)
{
    for (size_t i = resolver->paths_read.count; i-- > 0;)
        if (resolver->paths_read.items[i] == library->path)
            return true;
    struct vx_scanner scanner;
    if (!vx_list_push(resolver->ctx, &resolver->paths_read, library->path) ||
        !vx_scanner_open(resolver->ctx, "MTL", library->bytes, &scanner))
        return false;
    struct vx_mtl_material *current = NULL;
    for (; vx_scan_onward(&scanner); vx_scan_next_line(&scanner)) {
        struct vx_bytes keyword = vx_scan_word(&scanner);
        if (vx_word_is(keyword, "newmtl")) {
            if (!begin_definition(resolver, library, vx_scan_name(&scanner), &current))
                return false;
        } else if (current) {
            vx_mtl_material_read(current, keyword, &scanner);
        }
    }
    return true;
}

static bool try_library(struct resolver *resolver, struct vx_bytes name, bool *found)
{
    struct vx_file library;
    if (!vx_find_side_file(resolver->ctx, resolver->obj, name, &library))
        return false;
    *found |= library.path != NULL;
    return !library.path || read_library(resolver, &library);
}

/* The line is one name with spaces in it, or else several names. */
static bool read_libraries(struct resolver *resolver, struct vx_bytes line)
{
    bool found = false;
    if (!try_library(resolver, line, &found))
        return false;
    if (found)
        return true;
    struct vx_scanner scanner = vx_scanner_over(resolver->ctx, "OBJ", line);
    for (int tried = 0; tried < 64 && vx_scan_more(&scanner); tried++)
        if (!try_library(resolver, vx_scan_word(&scanner), &found))
            return false;
    if (!found)
        resolver->missing_library = line;
    return true;
}

/* People rename a model and its library together, which leaves the mtllib line behind. */
static bool read_namesake(struct resolver *resolver)
{
    const char *path = resolver->obj->path, *dot = strrchr(path, '.');
    char name[1024];
    bool found = false;
    snprintf(name, sizeof name, "%.*s.mtl", dot ? (int)(dot - path) : 0, path);
    return try_library(resolver, vx_bytes_of(name), &found);
}

static void warn_of_missing(const struct resolver *resolver, const struct wanted *wanted)
{
    if (resolver->missing_library.size)
        vx_warn(resolver->ctx, VX_W_MISSING_MATERIAL,
                "the material file \"%.*s\" was not supplied; send it with the model, in a ZIP or "
                "as a multipart body",
                VX_QUOTE(resolver->missing_library));
    else if (wanted)
        vx_warn(resolver->ctx, VX_W_MISSING_MATERIAL, "no material file defines \"%.*s\"",
                VX_QUOTE(wanted->name));
}

/* What writers call the material of faces that have none. */
static bool names_no_material(struct vx_bytes name)
{
    return !name.size || vx_word_is(name, "(null)") || vx_word_is(name, "none") ||
           vx_word_is(name, "default");
}

static bool add_materials(struct resolver *resolver, struct vx_scene *scene)
{
    bool any_visible = false;
    for (size_t i = 0; i < resolver->count; i++) {
        const struct vx_mtl_material *definition = resolver->wanted[i].definition;
        any_visible |= !definition || vx_mtl_material_opacity(definition) >= least_opacity;
    }
    for (size_t i = 0; i < resolver->count; i++) {
        struct wanted *wanted = &resolver->wanted[i];
        if (!wanted->definition) {
            warn_of_missing(resolver, names_no_material(wanted->name) ? NULL : wanted);
            continue;
        }
        double opacity = fmax(vx_mtl_material_opacity(wanted->definition), least_opacity);
        struct vx_material material;
        if (!vx_mtl_material_convert(resolver->ctx, wanted->definition, any_visible ? opacity : 1,
                                     scene, &material) ||
            !vx_scene_add_material(resolver->ctx, scene, &material, &wanted->material))
            return false;
    }
    return true;
}

bool vx_mtl_resolve(struct vx_ctx *ctx, const struct vx_file *obj,
                    const struct vx_mtl_references *references, struct vx_mesh *mesh,
                    struct vx_scene *scene)
{
    struct resolver resolver = {.ctx = ctx, .obj = obj};
    if (!list_wanted(&resolver, references))
        return false;
    for (size_t i = 0; i < references->libraries.count; i++)
        if (!read_libraries(&resolver, references->libraries.items[i]))
            return false;
    if (!resolver.paths_read.count && !read_namesake(&resolver))
        return false;
    if (!resolver.count && !resolver.paths_read.count)
        warn_of_missing(&resolver, NULL);
    if (!add_materials(&resolver, scene))
        return false;
    for (size_t i = 0; i < mesh->runs.count; i++)
        mesh->runs.items[i].material =
            find(&resolver, references->names.items[i], compare_exactly)->material;
    if (!scene->materials.count)
        mesh->runs.count = 0;
    return true;
}
