#include "clients/vxthumb/support.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>
#include <xxhash.h>

void *checked(void *pointer)
{
    if (!pointer) {
        fputs("vxthumb: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return pointer;
}

char *text_format(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}

/* The capacity is the next power of two, so it need not be stored. */
void *grow(void *items, size_t count, size_t item_size)
{
    bool is_full = (count & (count - 1)) == 0;
    return is_full ? checked(reallocarray(items, count ? 2 * count : 1, item_size)) : items;
}

void strings_add(struct strings *list, char *text)
{
    list->items = grow(list->items, list->count, sizeof(char *));
    list->items[list->count++] = text;
}

bool strings_have(const struct strings *list, const char *text)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i], text) == 0)
            return true;
    return false;
}

void strings_free(struct strings *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (struct strings){0};
}

const char *path_base(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_has_extension(const char *path, const char *extensions)
{
    const char *end = path + strlen(path);
    while (*(extensions += strspn(extensions, " "))) {
        size_t length = strcspn(extensions, " ");
        if ((size_t)(end - path) > length && *(end - length - 1) == '.' &&
            strncasecmp(end - length, extensions, length) == 0)
            return true;
        extensions += length;
    }
    return false;
}

uint64_t text_hash(const char *text, uint64_t seed)
{
    return XXH64(text, strlen(text), seed);
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
