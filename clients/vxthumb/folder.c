#include "clients/vxthumb/folder.h"

#include <ctype.h>
#include <curl/curl.h>
#include <fts.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* A model may lie in a home folder, which must not be walked to its end. */
enum { DEEPEST_SEARCH = 4, MOST_SEARCHED = 200000 };

#define SIDE_FILES "mtl bin png jpg jpeg webp gif bmp tga tif tiff psd dds ktx2"

bool folder_enter(struct folder *folder, const char *model)
{
    char *given = text_format("%.*s.", (int)(path_base(model) - model), model);
    char real[PATH_MAX];
    bool exists = realpath(given, real);
    free(given);
    if (!exists)
        return false;
    char *path = text_format("%s/", strcmp(real, "/") == 0 ? "" : real);
    if (folder->path && strcmp(folder->path, path) == 0) {
        free(path);
    } else {
        folder_leave(folder);
        folder->path = path;
    }
    return true;
}

void folder_leave(struct folder *folder)
{
    free(folder->path);
    strings_free(&folder->index);
    *folder = (struct folder){0};
}

static bool holds(const struct folder *folder, const char *relative)
{
    char *path = text_format("%s%s", folder->path, relative);
    char real[PATH_MAX];
    struct stat status;
    size_t length = strlen(folder->path);
    bool held = realpath(path, real) && strncmp(real, folder->path, length) == 0 &&
                !strstr(real + length - 1, "/.") && stat(real, &status) == 0 &&
                S_ISREG(status.st_mode);
    free(path);
    return held;
}

/* Removes "." and ".." and doubled slashes in place. False if the path climbs out. */
static bool tidy(char *path)
{
    char *end = path;
    size_t length;
    for (const char *part = path; *(part += strspn(part, "/")); part += length) {
        length = strcspn(part, "/");
        if (length == 2 && strncmp(part, "..", 2) == 0) {
            if (end == path)
                return false;
            while (end > path && *--end != '/')
                ;
        } else if (length > 1 || *part != '.') {
            if (end > path)
                *end++ = '/';
            end = (char *)memmove(end, part, length) + length;
        }
    }
    *end = '\0';
    return true;
}

static char *find_beside(const struct folder *folder, const char *from, const char *name)
{
    char *path = text_format("%.*s%s", (int)(path_base(from) - from), from, name);
    if (tidy(path) && holds(folder, path))
        return path;
    free(path);
    return NULL;
}

static int compare_entries(const void *left, const void *right)
{
    const char *a = *(char *const *)left, *b = *(char *const *)right;
    int order = strcasecmp(path_base(a), path_base(b));
    return order ? order : strcmp(a, b);
}

static void make_index(struct folder *folder)
{
    folder->indexed = true;
    FTS *tree =
        fts_open((char *[]){folder->path, NULL}, FTS_PHYSICAL | FTS_NOCHDIR | FTS_NOSTAT, NULL);
    if (!tree)
        return;
    FTSENT *entry;
    for (size_t seen = 0; seen < MOST_SEARCHED && (entry = fts_read(tree)); seen++) {
        if (entry->fts_level > DEEPEST_SEARCH || (entry->fts_level && entry->fts_name[0] == '.'))
            fts_set(tree, entry, FTS_SKIP);
        else if (entry->fts_level && path_has_extension(entry->fts_name, SIDE_FILES))
            strings_add(&folder->index, checked(strdup(entry->fts_path + strlen(folder->path))));
    }
    fts_close(tree);
    if (folder->index.count)
        qsort(folder->index.items, folder->index.count, sizeof(char *), compare_entries);
}

static size_t first_named(const struct strings *index, const char *base)
{
    size_t low = 0, high = index->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (strcasecmp(path_base(index->items[middle]), base) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static size_t common_ending(const char *left, const char *right)
{
    const char *a = left + strlen(left), *b = right + strlen(right);
    size_t length = 0;
    while (a > left && b > right && tolower((unsigned char)*--a) == tolower((unsigned char)*--b))
        length++;
    return length;
}

/* For the wrong letter case, and for paths of the machine that the model was made on. Of the files
 * with the same last part, the one whose path ends most like the name wins, then the nearest. */
static char *find_anywhere(struct folder *folder, const char *name)
{
    const char *base = path_base(name), *best = NULL;
    if (!path_has_extension(base, SIDE_FILES))
        return NULL;
    if (!folder->indexed)
        make_index(folder);
    size_t best_length = 0;
    for (size_t i = first_named(&folder->index, base); i < folder->index.count; i++) {
        const char *path = folder->index.items[i];
        if (strcasecmp(path_base(path), base) != 0)
            break;
        size_t length = common_ending(path, name);
        if ((!best || length > best_length ||
             (length == best_length && strlen(path) < strlen(best))) &&
            holds(folder, path)) {
            best = path;
            best_length = length;
        }
    }
    return best ? checked(strdup(best)) : NULL;
}

static char *from_latin1(const char *name)
{
    char *text = checked(calloc(strlen(name) + 1, 2)), *end = text;
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        if (*at >= 0x80)
            *end++ = (char)(0xc0 | *at >> 6);
        *end++ = (char)(*at >= 0x80 ? *at & 0xbf : *at);
    }
    return text;
}

/* As it stands, as a URI, and in a legacy code page; each with forward slashes. */
static struct strings spell(const char *name)
{
    struct strings spellings = {0};
    char *unescaped = checked(curl_easy_unescape(NULL, name, 0, NULL));
    strings_add(&spellings, checked(strdup(name)));
    strings_add(&spellings, checked(strdup(unescaped)));
    strings_add(&spellings, from_latin1(name));
    curl_free(unescaped);
    for (size_t i = 0; i < spellings.count; i++)
        for (char *at = spellings.items[i]; (at = strchr(at, '\\'));)
            *at = '/';
    return spellings;
}

char *folder_find(struct folder *folder, const char *from, const char *name)
{
    struct strings spellings = spell(name);
    char *found = NULL;
    for (size_t i = 0; !found && i < spellings.count; i++)
        if (!(found = find_beside(folder, from, spellings.items[i])))
            found = find_beside(folder, "", spellings.items[i]);
    for (size_t i = 0; !found && i < spellings.count; i++)
        found = find_anywhere(folder, spellings.items[i]);
    strings_free(&spellings);
    return found;
}
