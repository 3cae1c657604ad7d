#include "clients/vxthumb/references.h"

#include <cjson/cJSON.h>
#include <endian.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_NAME = 1024, MOST_WORDS = 32, LONGEST_PLY_HEADER = 65536, GLB_HEADER = 20 };

struct span {
    const char *at, *end;
};

struct scan {
    struct span text;
    reference_handler *handle;
    void *user;
};

static size_t size_of(struct span span)
{
    return (size_t)(span.end - span.at);
}

static bool starts_with(struct span span, const char *word)
{
    return size_of(span) >= strlen(word) && strncasecmp(span.at, word, strlen(word)) == 0;
}

static bool is_among(char character, const char *set)
{
    return character && strchr(set, character);
}

static struct span trim(struct span span)
{
    while (span.at < span.end && is_among(*span.at, " \t\r\n\""))
        span.at++;
    while (span.at < span.end && is_among(span.end[-1], " \t\r\n\""))
        span.end--;
    return span;
}

/* Takes off `text` what comes before the first of `stops`, and that too. */
static struct span take_until(struct span *text, const char *stops)
{
    struct span taken = {text->at, text->at};
    while (taken.end < text->end && !is_among(*taken.end, stops))
        taken.end++;
    text->at = taken.end + (taken.end < text->end);
    return taken;
}

static struct span take_word(struct span *text)
{
    *text = trim(*text);
    return take_until(text, " \t");
}

/* Moves `text` past the next `marker`; false if there is none. */
static bool skip_past(struct span *text, const char *marker)
{
    const char *found = memmem(text->at, size_of(*text), marker, strlen(marker));
    if (found)
        text->at = found + strlen(marker);
    return found != NULL;
}

static uint32_t load_length(const char *bytes)
{
    uint32_t length;
    memcpy(&length, bytes, sizeof length);
    return le32toh(length);
}

static bool offer(const struct scan *scan, struct span span)
{
    char name[LONGEST_NAME];
    span = trim(span);
    if (!size_of(span) || size_of(span) >= sizeof name)
        return false;
    *(char *)mempcpy(name, span.at, size_of(span)) = '\0';
    return scan->handle(scan->user, name);
}

/* An mtllib line is one name with spaces in it, or else several names. */
static void scan_obj(struct scan *scan)
{
    while (skip_past(&scan->text, "mtllib") || skip_past(&scan->text, "MTLLIB")) {
        struct span line = take_until(&scan->text, "\r\n");
        if (!offer(scan, line))
            for (int i = 0; i < MOST_WORDS && size_of(line); i++)
                offer(scan, take_word(&line));
    }
}

/* Options of any length come before a map's name, which may hold spaces: the longest end of the
 * line that is a file is taken. */
static bool offer_map(const struct scan *scan, struct span line)
{
    for (int i = 0; i < MOST_WORDS && size_of(line); i++) {
        take_word(&line);
        if (offer(scan, line))
            return true;
    }
    return false;
}

static void scan_mtl(struct scan *scan)
{
    while (size_of(scan->text)) {
        struct span line = trim(take_until(&scan->text, "\r\n"));
        bool is_map =
            starts_with(line, "map_") || starts_with(line, "bump") || starts_with(line, "norm");
        if (is_map && !offer_map(scan, line) && memchr(line.at, '#', size_of(line)))
            offer_map(scan, take_until(&line, "#"));
    }
}

static void scan_ply(struct scan *scan)
{
    if (size_of(scan->text) > LONGEST_PLY_HEADER)
        scan->text.end = scan->text.at + LONGEST_PLY_HEADER;
    while (size_of(scan->text) && !starts_with(scan->text, "end_header")) {
        struct span line = take_until(&scan->text, "\r\n");
        if (starts_with(take_word(&line), "comment") &&
            starts_with(take_word(&line), "TextureFile"))
            offer(scan, line);
    }
}

static void offer_uris(const struct scan *scan, const cJSON *list)
{
    const cJSON *item;
    cJSON_ArrayForEach (item, list) {
        const char *uri = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(item, "uri"));
        if (uri && strncmp(uri, "data:", 5) != 0)
            offer(scan, (struct span){uri, uri + strlen(uri)});
    }
}

static void scan_gltf(struct scan *scan)
{
    struct span json = scan->text;
    if (starts_with(json, "glTF") && size_of(json) > GLB_HEADER)
        json.at += GLB_HEADER; /* the parser stops where the JSON chunk ends */
    cJSON *root = cJSON_ParseWithLength(json.at, size_of(json));
    offer_uris(scan, cJSON_GetObjectItemCaseSensitive(root, "buffers"));
    offer_uris(scan, cJSON_GetObjectItemCaseSensitive(root, "images"));
    cJSON_Delete(root);
}

static void offer_xml_text(const struct scan *scan, struct span text)
{
    static const char *const entities[][2] = {{"&amp;", "&"}, {"&apos;", "'"}};
    char name[LONGEST_NAME], *end = name;
    for (; text.at < text.end && end < name + sizeof name; end++) {
        size_t i = 0;
        while (i < COUNT(entities) && !starts_with(text, entities[i][0]))
            i++;
        *end = *(i < COUNT(entities) ? entities[i][1] : text.at);
        text.at += i < COUNT(entities) ? strlen(entities[i][0]) : 1;
    }
    offer(scan, (struct span){name, end});
}

/* COLLADA 1.4 has the name in <init_from>, and 1.5 in a <ref> inside it. */
static void scan_dae(struct scan *scan)
{
    while (skip_past(&scan->text, "<init_from") && skip_past(&scan->text, ">")) {
        scan->text = trim(scan->text);
        if (starts_with(scan->text, "<ref>"))
            skip_past(&scan->text, ">");
        offer_xml_text(scan, trim(take_until(&scan->text, "<")));
    }
}

/* A property follows its name: as ': "text"', or as 'S', a length and the text. */
static void offer_fbx_strings(const struct scan *scan, const char *property)
{
    for (struct span text = scan->text; skip_past(&text, property) && size_of(text) > 5;) {
        if (*text.at == 'S' && load_length(text.at + 1) <= size_of(text) - 5)
            offer(scan, (struct span){text.at + 5, text.at + 5 + load_length(text.at + 1)});
        else if (*text.at == ':' && skip_past(&text, "\""))
            offer(scan, take_until(&text, "\""));
    }
}

static void scan_fbx(struct scan *scan)
{
    offer_fbx_strings(scan, "RelativeFilename");
    offer_fbx_strings(scan, "FileName");
}

static void scan_file(const char *path, void (*scanner)(struct scan *), struct scan scan)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return;
    struct stat status;
    size_t size = fstat(file, &status) == 0 ? (size_t)status.st_size : 0;
    char *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0);
    close(file);
    if (bytes == MAP_FAILED)
        return;
    scan.text = (struct span){bytes, bytes + size};
    scanner(&scan);
    munmap(bytes, size);
}

void references_scan(const char *path, reference_handler *handle, void *user)
{
    static const struct {
        const char *extensions;
        void (*scanner)(struct scan *scan);
    } formats[] = {{"obj", scan_obj},       {"mtl", scan_mtl}, {"ply", scan_ply},
                   {"gltf glb", scan_gltf}, {"dae", scan_dae}, {"fbx", scan_fbx}};
    for (size_t i = 0; i < COUNT(formats); i++)
        if (path_has_extension(path, formats[i].extensions))
            scan_file(path, formats[i].scanner, (struct scan){.handle = handle, .user = user});
}
