#include "proto/model/files.h"

#include "proto/base/text.h"
#include "proto/model/path.h"
#include "proto/scene/buffer.h"

#include <stdlib.h>

enum { FOLDERS_TRIED = 4 };

struct entry {
    const char *path;
    const struct vx_zip_entry *packed; /* NULL once `bytes` holds the content */
    struct vx_bytes bytes;
    uint32_t image;
};

/* The spellings under which a file is found, from the strictest. */
enum spelling { EXACT_PATH, FOLDED_PATH, FOLDED_BASE, ASCII_BASE };

struct key {
    enum spelling spelling;
    const char *text;
    const char *path; /* orders namesakes, so that those under one folder are neighbours */
    size_t entry;
};

struct vx_files {
    VX_LIST(struct entry) entries;
    VX_LIST(struct key) keys; /* sorted on demand: a client cannot flood a binary search */
    bool sorted;
};

struct vx_files *vx_files_create(struct vx_ctx *ctx)
{
    return vx_alloc_zero(ctx, 1, sizeof(struct vx_files));
}

static char *changed_copy(struct vx_ctx *ctx, const char *text, void (*change)(char *))
{
    char *copy = vx_copy_text(ctx, text, strlen(text));
    if (copy)
        change(copy);
    return copy;
}

/* Files a key for the entry that is about to be added. `text` is NULL after a failure. */
static bool add_key(struct vx_ctx *ctx, struct vx_files *files, enum spelling spelling,
                    const char *text, const char *path)
{
    struct key key = {spelling, text, path, files->entries.count};
    files->sorted = false;
    return text && vx_list_push(ctx, &files->keys, key);
}

static bool add_folded_keys(struct vx_ctx *ctx, struct vx_files *files, const char *folded,
                            const char *path)
{
    return add_key(ctx, files, FOLDED_PATH, folded, path) &&
           add_key(ctx, files, FOLDED_BASE, vx_path_base(folded), path);
}

/* A model that names a file in a legacy code page has the same bytes for it as the archive. */
static bool add_raw_keys(struct vx_ctx *ctx, struct vx_files *files, const char *raw_name,
                         const char *path)
{
    char *alias = vx_text_name(ctx, vx_bytes_of(raw_name));
    if (!alias)
        return false;
    vx_path_normalize(alias);
    vx_path_fold_case(alias);
    return add_folded_keys(ctx, files, alias, path);
}

static bool add_entry(struct vx_ctx *ctx, struct vx_files *files, struct entry entry)
{
    const char *path = entry.path;
    const char *folded = changed_copy(ctx, path, vx_path_fold_case);
    if (!folded || !add_key(ctx, files, EXACT_PATH, path, path) ||
        !add_folded_keys(ctx, files, folded, path) ||
        !add_key(ctx, files, ASCII_BASE,
                 changed_copy(ctx, vx_path_base(folded), vx_path_keep_ascii), path))
        return false;
    if (entry.packed && strcmp(entry.packed->name, entry.packed->raw_name) != 0 &&
        !add_raw_keys(ctx, files, entry.packed->raw_name, path))
        return false;
    entry.image = VX_NONE;
    return vx_list_push(ctx, &files->entries, entry);
}

static bool is_resource_fork(const char *path)
{
    return strncmp(vx_path_base(path), "._", 2) == 0 || strncmp(path, "__MACOSX/", 9) == 0 ||
           strstr(path, "/__MACOSX/");
}

bool vx_files_add(struct vx_ctx *ctx, struct vx_files *files, struct vx_bytes name,
                  struct vx_bytes bytes)
{
    if (!vx_spend(ctx, VX_LIMIT_ENTRIES, 1, "entries"))
        return false;
    char *path =
        vx_text_name(ctx, (struct vx_bytes){name.data, VX_MIN(name.size, VX_LONGEST_PATH)});
    if (!path)
        return false;
    vx_path_normalize(path);
    return is_resource_fork(path) ||
           add_entry(ctx, files, (struct entry){.path = path, .bytes = bytes});
}

struct vx_files *vx_files_from_zip(struct vx_ctx *ctx, struct vx_bytes archive)
{
    struct vx_zip zip;
    struct vx_files *files = vx_files_create(ctx);
    if (!files || !vx_zip_list(ctx, archive, &zip))
        return NULL;
    for (size_t i = 0; i < zip.count; i++) {
        const char *name = zip.entries[i].name;
        size_t length = strlen(name);
        if (!length || length > VX_LONGEST_PATH || strchr("/\\", name[length - 1]))
            continue;
        struct entry entry = {.path = changed_copy(ctx, name, vx_path_normalize),
                              .packed = &zip.entries[i]};
        if (!entry.path || (!is_resource_fork(entry.path) && !add_entry(ctx, files, entry)))
            return NULL;
    }
    return files;
}

size_t vx_files_count(const struct vx_files *files)
{
    return files->entries.count;
}

const char *vx_files_path(const struct vx_files *files, size_t index)
{
    return files->entries.items[index].path;
}

uint64_t vx_files_size(const struct vx_files *files, size_t index)
{
    const struct entry *entry = &files->entries.items[index];
    return entry->packed ? entry->packed->size : entry->bytes.size;
}

bool vx_files_get(struct vx_ctx *ctx, struct vx_files *files, size_t index, struct vx_file *out)
{
    struct entry *entry = &files->entries.items[index];
    if (entry->packed && !vx_zip_unpack(ctx, entry->packed, &entry->bytes))
        return false;
    entry->packed = NULL;
    *out = (struct vx_file){entry->path, entry->bytes, files};
    return true;
}

/* Of two files with one path the later wins, as it does when an archive is unpacked. */
static int compare_keys(const void *left, const void *right)
{
    const struct key *a = left, *b = right;
    int order = (int)a->spelling - (int)b->spelling;
    order = order ? order : strcmp(a->text, b->text);
    order = order ? order : strcmp(a->path, b->path);
    return order ? order : (a->entry < b->entry) - (a->entry > b->entry);
}

static bool key_is(const struct vx_files *files, size_t index, enum spelling spelling,
                   const char *text)
{
    return index < files->keys.count && files->keys.items[index].spelling == spelling &&
           strcmp(files->keys.items[index].text, text) == 0;
}

/* The first file of this spelling whose path starts with `folder`, or NULL. */
static const struct key *search(struct vx_files *files, enum spelling spelling, const char *text,
                                const char *folder)
{
    if (!files->sorted && files->keys.count)
        qsort(files->keys.items, files->keys.count, sizeof(struct key), compare_keys);
    files->sorted = true;
    struct key wanted = {spelling, text, folder, SIZE_MAX};
    size_t low = 0;
    for (size_t high = files->keys.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_keys(&files->keys.items[middle], &wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (!key_is(files, low, spelling, text))
        return NULL;
    const struct key *key = &files->keys.items[low];
    return strncmp(key->path, folder, strlen(folder)) == 0 ? key : NULL;
}

size_t vx_files_index(struct vx_files *files, const char *path)
{
    return search(files, EXACT_PATH, path, "")->entry;
}

uint32_t *vx_files_image(struct vx_files *files, const char *path)
{
    return &files->entries.items[vx_files_index(files, path)].image;
}

static const struct key *search_path(struct vx_files *files, const char *folder, const char *name)
{
    char path[2 * VX_LONGEST_PATH];
    if (strlen(folder) + strlen(name) >= sizeof path)
        return NULL;
    stpcpy(stpcpy(path, folder), name);
    vx_path_normalize(path);
    const struct key *key = search(files, EXACT_PATH, path, "");
    vx_path_fold_case(path);
    return key ? key : search(files, FOLDED_PATH, path, "");
}

/* For a name from the author's machine. Changes `name`. */
static const struct key *search_anywhere(struct vx_files *files, const char *folder, char *name)
{
    vx_path_normalize(name);
    const char *tails[FOLDERS_TRIED];
    size_t count = 0;
    for (const char *at = name + strlen(name); at >= name && count < FOLDERS_TRIED; at--)
        if (at == name || at[-1] == '/')
            tails[count++] = at;
    const struct key *key = NULL;
    while (count && !key)
        key = search_path(files, folder, tails[--count]);

    char *base = name + (vx_path_base(name) - name);
    vx_path_fold_case(base);
    key = key ? key : search(files, FOLDED_BASE, base, folder);
    key = key ? key : search(files, FOLDED_BASE, base, "");
    size_t length = strlen(base);
    vx_path_keep_ascii(base);
    if (key || strlen(base) == length)
        return key;
    /* So loose a match counts only when it is the only one, and a name past ASCII too. */
    key = search(files, ASCII_BASE, base, "");
    bool alone = key && !key_is(files, (size_t)(key - files->keys.items) + 1, ASCII_BASE, base);
    return alone && strlen(vx_path_base(key->path)) > strlen(base) ? key : NULL;
}

/* Tries the name as written and with its %XX escapes decoded. */
static bool find(struct vx_ctx *ctx, struct vx_files *files, const char *folder, const char *name,
                 bool anywhere, struct vx_file *out)
{
    *out = (struct vx_file){0};
    if (!files || !*name || strnlen(name, VX_LONGEST_PATH) == VX_LONGEST_PATH)
        return true;
    char *unescaped = vx_text_unescape(ctx, vx_bytes_of(name), false);
    if (!unescaped)
        return false;
    char *names[] = {vx_text_name(ctx, vx_bytes_of(name)),
                     vx_text_name(ctx, vx_bytes_of(unescaped))};
    if (!names[0] || !names[1])
        return false;
    const struct key *key = NULL;
    for (size_t i = 0; i < VX_COUNT(names) && !key; i++) {
        key = search_path(files, folder, names[i]);
        key = key ? key : search_path(files, "", names[i]);
    }
    for (size_t i = 0; i < VX_COUNT(names) && !key && anywhere; i++)
        key = search_anywhere(files, folder, names[i]);
    vx_free(ctx, unescaped);
    vx_free(ctx, names[0]);
    vx_free(ctx, names[1]);
    return !key || vx_files_get(ctx, files, key->entry, out);
}

bool vx_files_find(struct vx_ctx *ctx, const struct vx_file *from, const char *name,
                   struct vx_file *out)
{
    const char *path = from->path ? from->path : "";
    char folder[VX_LONGEST_PATH];
    size_t length = VX_MIN((size_t)(vx_path_base(path) - path), sizeof folder - 1);
    *(char *)mempcpy(folder, path, length) = '\0';
    return find(ctx, from->siblings, folder, name, true, out);
}

bool vx_files_open(struct vx_ctx *ctx, struct vx_files *files, const char *path,
                   struct vx_file *out)
{
    return find(ctx, files, "", path, false, out);
}
