/* Memory, strings and time. Without memory the program says so and exits, which is safe at any
 * point: nothing is allocated while a picture is half written. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define PRINTF(position) __attribute__((format(printf, position, position + 1)))

/* Returns `pointer`, or exits if it is NULL. */
__attribute__((returns_nonnull)) void *checked(void *pointer);

/* The caller frees it. */
PRINTF(1) char *text_format(const char *format, ...);

/* Returns `items`, moved if need be, with room for one more than `count`. */
void *grow(void *items, size_t count, size_t item_size);

/* Owns its strings. Zero is an empty list. */
struct strings {
    char **items;
    size_t count;
};

/* Takes `text` over. */
void strings_add(struct strings *list, char *text);
bool strings_have(const struct strings *list, const char *text);
void strings_free(struct strings *list);

/* What follows the last slash. */
const char *path_base(const char *path);

/* Whether the name ends in a dot and one of `extensions`, which have spaces between them. Letter
 * case does not count. */
bool path_has_extension(const char *path, const char *extensions);

uint64_t text_hash(const char *text, uint64_t seed);

double seconds_now(void);
