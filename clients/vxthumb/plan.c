#include "clients/vxthumb/plan.h"

#include <errno.h>
#include <fts.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Leaves room in a file name for a tag, an extension and the marks of a stamp file. */
enum { LONGEST_NAME = NAME_MAX - 32 };

struct walk {
    struct plan plan; /* until the pictures are named, each holds its model's place under OUT */
    struct report *report;
};

bool plan_takes(const char *path)
{
    return path_has_extension(path, "stl obj ply off gltf glb 3mf fbx dae zip vxb "
                                    "stl.gz obj.gz ply.gz off.gz gltf.gz glb.gz fbx.gz dae.gz");
}

static void fail_path(struct walk *walk, const char *path, const char *reason)
{
    report_error(walk->report, "%s: %s", path, reason);
    walk->report->unreadable++;
}

static void add_model(struct walk *walk, const char *path, const char *place)
{
    char real[PATH_MAX];
    struct stat status;
    if (!realpath(path, real) || stat(real, &status) != 0) {
        fail_path(walk, path, strerror(errno));
    } else if (!S_ISREG(status.st_mode)) {
        fail_path(walk, path, "not a regular file");
    } else {
        struct plan *plan = &walk->plan;
        plan->models = grow(plan->models, plan->count, sizeof *plan->models);
        plan->models[plan->count++] =
            (struct model){checked(strdup(path)), checked(strdup(place)), text_hash(real, 0)};
    }
}

static bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void visit(struct walk *walk, FTS *tree, FTSENT *entry, size_t root_length)
{
    const char *path = entry->fts_path;
    if (entry->fts_level > 0 && entry->fts_name[0] == '.')
        fts_set(tree, entry, FTS_SKIP);
    else if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR || entry->fts_info == FTS_NS)
        fail_path(walk, path, strerror(entry->fts_errno));
    else if (entry->fts_info == FTS_SL && is_folder(path))
        report_warning(walk->report, path, "a link to a folder is walked only if you name it");
    else if (!S_ISDIR(entry->fts_statp->st_mode) && plan_takes(path))
        add_model(walk, path, path + root_length + strspn(path + root_length, "/"));
}

/* Links to folders are not followed, so the walk neither loops nor leaves the tree. */
static void walk_folder(struct walk *walk, char *folder)
{
    FTS *tree =
        fts_open((char *[]){folder, NULL}, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, NULL);
    if (!tree) {
        fail_path(walk, folder, strerror(errno));
        return;
    }
    size_t before = walk->plan.count;
    for (FTSENT *entry; (entry = fts_read(tree));)
        visit(walk, tree, entry, strlen(folder));
    fts_close(tree);
    if (walk->plan.count == before)
        report_warning(walk->report, folder, "no model was found in it");
}

static int compare_models(const void *left, const void *right)
{
    const struct model *a = left, *b = right;
    int order = strcmp(a->picture, b->picture);
    return order ? order : (a->identity > b->identity) - (a->identity < b->identity);
}

static void free_model(struct model *model)
{
    free(model->path);
    free(model->picture);
}

static void drop_repeats(struct plan *plan)
{
    size_t kept = 0;
    for (size_t i = 0; i < plan->count; i++) {
        if (kept && compare_models(&plan->models[kept - 1], &plan->models[i]) == 0)
            free_model(&plan->models[i]);
        else
            plan->models[kept++] = plan->models[i];
    }
    plan->count = kept;
}

/* A tag depends on the model alone, and so not on the order of the inputs. */
static char *name_picture(const struct arguments *arguments, const struct model *model,
                          bool has_rival)
{
    const char *place = model->picture, *name = path_base(place);
    if (!has_rival && strlen(name) <= LONGEST_NAME)
        return text_format("%s/%s.%s", arguments->output, place, arguments->extension);
    size_t length = strnlen(name, LONGEST_NAME);
    while (length && (name[length] & 0xc0) == 0x80) /* not inside a UTF-8 character */
        length--;
    return text_format("%s/%.*s.%016" PRIx64 ".%s", arguments->output, (int)(name + length - place),
                       place, text_hash(place, has_rival ? model->identity : 0),
                       arguments->extension);
}

static void name_pictures(const struct arguments *arguments, struct plan *plan)
{
    bool rivals_previous = false;
    for (size_t i = 0; i < plan->count; i++) {
        struct model *model = &plan->models[i];
        bool rivals_next = i + 1 < plan->count && strcmp(model->picture, model[1].picture) == 0;
        char *picture = name_picture(arguments, model, rivals_previous || rivals_next);
        free(model->picture);
        model->picture = picture;
        rivals_previous = rivals_next;
    }
}

struct plan plan_make(const struct arguments *arguments, struct report *report)
{
    struct walk walk = {.report = report};
    for (size_t i = 0; i < arguments->input_count; i++) {
        char *input = arguments->inputs[i];
        if (is_folder(input))
            walk_folder(&walk, input);
        else
            add_model(&walk, input, path_base(input));
    }
    if (walk.plan.count)
        qsort(walk.plan.models, walk.plan.count, sizeof *walk.plan.models, compare_models);
    drop_repeats(&walk.plan);
    name_pictures(arguments, &walk.plan);
    return walk.plan;
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->count; i++)
        free_model(&plan->models[i]);
    free(plan->models);
}
