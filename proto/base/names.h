/* Looking a word up in a list of names, and helping when it is not there. Lists end in NULL. */
#pragma once

#include <stddef.h>

/* The place of `word`, whatever its letter case, or -1. */
int vx_name_index(const char *const *names, const char *word);

/* The name that is the fewest slips of the keyboard away; NULL for an empty list. */
const char *vx_nearest_name(const char *const *names, const char *word);

struct vx_name_list {
    char text[640];
};

/* "a, b or c", cut short if it must be. */
struct vx_name_list vx_list_names(const char *const *names);
