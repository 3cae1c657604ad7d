#include "proto/model/3mf/package.h"

#include "proto/model/3mf/values.h"
#include "proto/model/model.h"
#include "proto/model/path.h"
#include "proto/model/xml.h"

struct relationship_search {
    struct vx_ctx *ctx;
    const char *type; /* the last part of the type's URI */
    const char *target;
};

bool vx_3mf_do_without(struct vx_ctx *ctx, const struct vx_file *part)
{
    if (ctx->error.code != VX_E_BAD_MODEL)
        return false;
    vx_warn(ctx, VX_W_UNSUPPORTED_FEATURE, "%.100s cannot be read past line %u", part->path,
            ctx->error.line);
    ctx->error = (struct vx_error){0};
    return true;
}

static bool on_relationship(void *user, const char *name, const char **attributes)
{
    struct relationship_search *search = user;
    const char *type = vx_xml_attribute(attributes, "Type");
    const char *target = vx_xml_attribute(attributes, "Target");
    if (search->target || !vx_3mf_is(name, "Relationship") || !type || !target ||
        !vx_3mf_is(vx_path_base(type), search->type))
        return true;
    search->target = vx_copy_text(search->ctx, target, strlen(target));
    return search->target != NULL;
}

/* The part that the package's own relationship of this type points to, if both are there. */
static bool find_related(struct vx_ctx *ctx, struct vx_files *files, const char *type,
                         struct vx_file *out)
{
    static const struct vx_xml_handlers handlers = {.start = on_relationship};
    struct relationship_search search = {.ctx = ctx, .type = type};
    struct vx_file list;
    *out = (struct vx_file){0};
    if (!vx_files_open(ctx, files, "_rels/.rels", &list))
        return false;
    if (list.path && !vx_xml_parse(ctx, list.bytes, list.path, &handlers, &search) &&
        !vx_3mf_do_without(ctx, &list))
        return false;
    return !search.target || vx_files_open(ctx, files, search.target, out);
}

bool vx_find_3mf_root(struct vx_ctx *ctx, struct vx_files *files, struct vx_file *root)
{
    return find_related(ctx, files, "3dmodel", root) &&
           (root->path || vx_files_open(ctx, files, "3D/3dmodel.model", root));
}

bool vx_3mf_open(struct vx_ctx *ctx, const struct vx_file *root, struct vx_3mf_package *out)
{
    size_t count = root->siblings ? vx_files_count(root->siblings) : 0;
    if (!(out->parts = vx_alloc_zero(ctx, count, sizeof(struct vx_3mf_document *))) ||
        !(out->root = vx_3mf_parse(ctx, root)))
        return false;
    if (root->siblings)
        out->parts[vx_files_index(root->siblings, root->path)] = out->root;
    return true;
}

static struct vx_3mf_document *open_part(struct vx_ctx *ctx, struct vx_3mf_package *package,
                                         const char *path)
{
    struct vx_file file;
    if (!vx_files_find(ctx, &package->root->file, path, &file))
        return NULL;
    if (!file.path) {
        vx_fail(ctx, VX_E_BAD_MODEL,
                "the 3MF model needs the part \"%.200s\", which is not in the package; send the "
                "whole .3mf file",
                path);
        return NULL;
    }
    struct vx_3mf_document **part = &package->parts[vx_files_index(file.siblings, file.path)];
    return *part ? *part : (*part = vx_3mf_parse(ctx, &file));
}

bool vx_3mf_resolve(struct vx_ctx *ctx, struct vx_3mf_package *package,
                    const struct vx_3mf_object *user, struct vx_3mf_use *use)
{
    if (use->object)
        return true;
    struct vx_3mf_document *part = use->path ? open_part(ctx, package, use->path) : user->document;
    if (!part)
        return false;
    use->object = vx_3mf_object(part, use->id);
    return use->object ||
           vx_fail(
               ctx, VX_E_BAD_MODEL,
               "the 3MF model uses object %d, which \"%.200s\" does not define; export it again",
               (int)use->id, part->file.path);
}

bool vx_3mf_find_picture(struct vx_ctx *ctx, const struct vx_file *root, struct vx_bytes *out)
{
    struct vx_file picture;
    if (!find_related(ctx, root->siblings, "thumbnail", &picture))
        return false;
    if (!picture.bytes.size && !vx_files_find(ctx, root, "thumbnail.png", &picture))
        return false;
    /* A sliced file may hold any one plate of its project. */
    size_t count = root->siblings ? vx_files_count(root->siblings) : 0;
    for (size_t i = 0; i < count && !picture.bytes.size; i++) {
        const char *name = vx_path_base(vx_files_path(root->siblings, i));
        if (strncmp(name, "plate_", 6) == 0 &&
            strcmp(name + 6 + strspn(name + 6, "0123456789"), ".png") == 0 &&
            !vx_files_get(ctx, root->siblings, i, &picture))
            return false;
    }
    *out = picture.bytes;
    return true;
}
