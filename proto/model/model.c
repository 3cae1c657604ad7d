/* From bytes or a set of files to the reader of their format. */
#include "proto/model/model.h"

#include "proto/base/names.h"
#include "proto/model/formats.h"
#include "proto/model/path.h"

#include <stdlib.h>

/* An archive, a ZIP inside it, and a 3MF inside that. */
enum { DEEPEST_ARCHIVE = 3, LONGEST_EXTENSION = 15 };

/* Ranks after those of the table, for files that are tried only when no name gives a better one. */
enum { RANK_BY_CONTENT = 100, RANK_ASSIMP, RANK_ARCHIVE, RANK_NEVER };

struct request {
    struct vx_ctx *ctx;
    struct vx_scene *scene;
    const char *input; /* in lower case; NULL leaves the format to the content */
    unsigned archives; /* that have been entered */
};

struct candidate {
    unsigned rank;
    size_t depth, index;
    uint64_t size;
    const char *path;
};

static bool read_among(struct request *request, struct vx_files *files);

/* In lower case, in the arena. */
static const char *extension_copy(struct vx_ctx *ctx, const char *extension)
{
    char *copy = vx_copy_text(ctx, extension, strnlen(extension, LONGEST_EXTENSION));
    if (copy)
        vx_path_fold_case(copy);
    return copy;
}

static bool read_as(struct request *request, const struct vx_file *file, const char *name)
{
    const struct vx_model_format *format = vx_format_named(name);
    if (format && format->read == vx_read_gltf)
        name = vx_is_glb(file->bytes) ? "glb" : "gltf";
    bool was_read = format && format->read
                        ? format->read(request->ctx, file, request->scene)
                        : vx_read_assimp(request->ctx, file, name, request->scene);
    request->scene->format = name;
    request->scene->is_model = true;
    return was_read;
}

static bool read_archive(struct request *request, struct vx_bytes archive)
{
    if (++request->archives > DEEPEST_ARCHIVE)
        return vx_fail(request->ctx, VX_E_BAD_MODEL,
                       "the model lies more than %d archives deep; unpack the outer ones",
                       DEEPEST_ARCHIVE);
    struct vx_files *files = vx_files_from_zip(request->ctx, archive);
    return files && read_among(request, files);
}

static bool input_is(const struct request *request, const char *name)
{
    return request->input && strcmp(request->input, name) == 0;
}

/* The format of a file that is no archive, or NULL. */
static const char *format_name(const struct request *request, struct vx_bytes bytes)
{
    if (request->input && !input_is(request, "zip"))
        return request->input;
    const struct vx_model_format *format = vx_format_of(bytes);
    return format ? format->name : NULL;
}

/* Bytes in front of an archive hide its signature, and could pass for an STL's header. */
static bool is_archive(struct vx_bytes bytes)
{
    return vx_is_zip(bytes) || (vx_ends_as_zip(bytes) && !vx_is_glb(bytes) && !vx_is_fbx(bytes));
}

static unsigned rank_of(const struct request *request, const char *extension)
{
    static const char *const side_files[] = {"png", "jpg",  "jpeg", "webp", "gif",   "bmp",  "tga",
                                             "tif", "tiff", "dds",  "exr",  "hdr",   "ktx2", "psd",
                                             "mtl", "pdf",  "md",   "html", "gcode", "mp4",  NULL};
    if (strcmp(extension, "zip") == 0)
        return RANK_ARCHIVE;
    if (input_is(request, extension))
        return 0;
    const struct vx_model_format *format = vx_format_named(extension);
    if (format)
        return 1 + format->rank;
    if (vx_name_index(side_files, extension) >= 0)
        return RANK_NEVER;
    /* Assimp claims every .xml, and hardly any is a model. */
    bool is_assimps = *extension && strcmp(extension, "xml") != 0 && vx_assimp_reads(extension);
    return is_assimps ? RANK_ASSIMP : RANK_BY_CONTENT;
}

static int compare_candidates(const void *left, const void *right)
{
    const struct candidate *a = left, *b = right;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    int order = strcmp(a->path, b->path);
    return order ? order : a->index < b->index ? 1 : -1;
}

/* All the files, the likeliest model first. */
static struct candidate *rank_files(const struct request *request, const struct vx_files *files)
{
    size_t count = vx_files_count(files);
    struct candidate *candidates = vx_alloc(request->ctx, count, sizeof *candidates);
    if (!candidates)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        struct candidate *candidate = &candidates[i];
        *candidate = (struct candidate){
            .index = i, .size = vx_files_size(files, i), .path = vx_files_path(files, i)};
        const char *extension = extension_copy(request->ctx, vx_path_extension(candidate->path));
        if (!extension)
            return NULL;
        candidate->rank = candidate->size ? rank_of(request, extension) : RANK_NEVER;
        for (const char *at = candidate->path; *at; at++)
            candidate->depth += *at == '/';
    }
    qsort(candidates, count, sizeof *candidates, compare_candidates);
    return candidates;
}

static void warn_of_others(struct vx_ctx *ctx, const struct candidate *chosen, size_t remaining)
{
    for (const struct candidate *other = chosen + 1; other < chosen + remaining; other++) {
        if (other->rank < RANK_BY_CONTENT ||
            (other->rank == chosen->rank && chosen->rank != RANK_BY_CONTENT)) {
            vx_warn(ctx, VX_W_SEVERAL_MODELS, "\"%.70s\" was drawn, and not \"%.70s\"",
                    chosen->path, other->path);
            return;
        }
    }
}

/* Reads the candidate if it is a model; `taken` tells. */
static bool try_candidate(struct request *request, struct vx_files *files,
                          const struct candidate *candidate, bool *taken)
{
    struct vx_file file;
    if (!vx_files_get(request->ctx, files, candidate->index, &file))
        return false;
    *taken = true;
    /* Office documents are ZIP archives too, so one needs a name that says so, or no rivals. */
    if (is_archive(file.bytes) && (candidate->rank != RANK_BY_CONTENT ||
                                   !*vx_path_extension(file.path) || vx_files_count(files) == 1))
        return read_archive(request, file.bytes);
    const char *name = format_name(request, file.bytes);
    if (!name && candidate->rank == RANK_ASSIMP &&
        !(name = extension_copy(request->ctx, vx_path_extension(file.path))))
        return false;
    *taken = name != NULL;
    return !name || read_as(request, &file, name);
}

static bool fail_without_model(struct vx_ctx *ctx, struct vx_files *files,
                               const struct candidate *best)
{
    size_t count = vx_files_count(files);
    if (!count)
        return vx_fail(ctx, VX_E_NO_GEOMETRY, "the archive or form holds no files; add a model");
    if (best->rank < RANK_BY_CONTENT)
        return vx_fail(ctx, VX_E_UNKNOWN_FORMAT,
                       "\"%.200s\" does not hold what its name says; export it again", best->path);
    return vx_fail(ctx, VX_E_UNKNOWN_FORMAT,
                   "no file of the %zu sent, such as \"%.200s\", is a model in %s format; add one, "
                   "or name another format with input=",
                   count, best->path, vx_list_names(vx_model_formats).text);
}

static bool read_among(struct request *request, struct vx_files *files)
{
    struct vx_file root;
    if (!vx_find_3mf_root(request->ctx, files, &root))
        return false;
    if (root.path)
        return read_as(request, &root, "3mf");

    const struct candidate *candidates = rank_files(request, files);
    if (!candidates)
        return false;
    size_t count = vx_files_count(files);
    for (size_t i = 0; i < count && candidates[i].rank != RANK_NEVER; i++) {
        bool taken;
        if (!try_candidate(request, files, &candidates[i], &taken))
            return false;
        if (taken) {
            warn_of_others(request->ctx, &candidates[i], count - i);
            return true;
        }
    }
    return fail_without_model(request->ctx, files, candidates);
}

static bool set_input(struct request *request, const char *input)
{
    if (!input)
        return true;
    const char *name = request->input = extension_copy(request->ctx, input + (*input == '.'));
    if (!name)
        return false;
    if (vx_name_index(vx_model_formats, name) >= 0 || (*name && vx_assimp_reads(name)))
        return true;
    return vx_fail(request->ctx, VX_E_BAD_VALUE,
                   "input=%.40s is no known format (the nearest is %s); use %s, or the extension "
                   "of another format that Assimp reads, such as 3ds",
                   input, vx_nearest_name(vx_model_formats, name),
                   vx_list_names(vx_model_formats).text);
}

bool vx_read_model(struct vx_ctx *ctx, struct vx_bytes bytes, const char *input,
                   struct vx_scene *scene)
{
    struct request request = {.ctx = ctx, .scene = scene};
    if (!set_input(&request, input))
        return false;
    if (is_archive(bytes) || input_is(&request, "zip"))
        return read_archive(&request, bytes);
    const char *name = format_name(&request, bytes);
    if (!name)
        return vx_fail_unknown_format(ctx, bytes);
    return read_as(&request, &(struct vx_file){.path = "", .bytes = bytes}, name);
}

bool vx_read_model_among(struct vx_ctx *ctx, struct vx_files *files, const char *input,
                         struct vx_scene *scene)
{
    struct request request = {.ctx = ctx, .scene = scene};
    return set_input(&request, input) && read_among(&request, files);
}
