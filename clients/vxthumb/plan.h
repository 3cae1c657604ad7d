/* Which models there are, and where the picture of each goes. */
#pragma once

#include "clients/vxthumb/arguments.h"

struct model {
    char *path;        /* as the user would write it */
    char *picture;     /* no two models have the same */
    uint64_t identity; /* a hash of its real path */
};

struct plan {
    struct model *models;
    size_t count;
};

/* Walks the inputs, and reports those that cannot be read. */
struct plan plan_make(const struct arguments *arguments, struct report *report);
void plan_free(struct plan *plan);

/* Whether a walk takes a file of this name, whose format the server can tell by content. */
bool plan_takes(const char *path);
