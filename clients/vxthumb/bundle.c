#include "clients/vxthumb/bundle.h"

#include "clients/vxthumb/references.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_FILES = 4096, MOST_LOOKUPS = 65536 };

struct search {
    struct bundle *bundle;
    struct folder *folder;
    const char *from; /* the name of the file that is being scanned */
    size_t lookups;
};

static bool add_side_file(void *user, const char *reference)
{
    struct search *search = user;
    struct bundle *bundle = search->bundle;
    if (search->lookups++ >= MOST_LOOKUPS || bundle->names.count >= MOST_FILES)
        return false;
    char *name = folder_find(search->folder, search->from, reference);
    if (!name)
        return false;
    char *path = text_format("%s%s", search->folder->path, name);
    if (strings_have(&bundle->names, name) || access(path, R_OK) != 0) {
        free(name);
        free(path);
    } else {
        strings_add(&bundle->names, name);
        strings_add(&bundle->paths, path);
    }
    return true;
}

/* The server falls back on it, since renaming a model leaves its mtllib line behind. */
static void add_namesake_library(struct search *search)
{
    const char *model = search->bundle->names.items[0];
    size_t stem = strlen(model) - strlen(path_has_extension(model, "gz") ? ".obj.gz" : ".obj");
    char *name = text_format("%.*s.mtl", (int)stem, model);
    add_side_file(search, name);
    free(name);
}

bool bundle_gather(struct bundle *bundle, struct folder *folder, const char *model)
{
    *bundle = (struct bundle){0};
    if (access(model, R_OK) != 0 || !folder_enter(folder, model))
        return false;
    strings_add(&bundle->names, checked(strdup(path_base(model))));
    strings_add(&bundle->paths, checked(strdup(model)));
    struct search search = {bundle, folder, "", 0};
    references_scan(model, add_side_file, &search);
    if (bundle->names.count == 1 && path_has_extension(model, "obj obj.gz"))
        add_namesake_library(&search);
    for (size_t i = 1, named_by_model = bundle->names.count; i < named_by_model; i++) {
        search.from = bundle->names.items[i];
        if (path_has_extension(search.from, "mtl"))
            references_scan(bundle->paths.items[i], add_side_file, &search);
    }
    return true;
}

void bundle_free(struct bundle *bundle)
{
    strings_free(&bundle->names);
    strings_free(&bundle->paths);
}

uint64_t bundle_fingerprint(const struct bundle *bundle, const char *query)
{
    uint64_t hash = text_hash(query, 0);
    for (size_t i = 0; i < bundle->names.count; i++) {
        struct stat status = {0};
        stat(bundle->paths.items[i], &status);
        char *facts =
            text_format("%jd %jd.%ld %s", (intmax_t)status.st_size, (intmax_t)status.st_mtim.tv_sec,
                        status.st_mtim.tv_nsec, bundle->names.items[i]);
        hash = text_hash(facts, hash);
        free(facts);
    }
    return hash;
}
