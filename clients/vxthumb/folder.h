/* Finds the files that a model names. The names are a stranger's, so nothing is found outside the
 * model's folder, whether by "..", an absolute path or a link, and nothing that is hidden. */
#pragma once

#include "clients/vxthumb/support.h"

/* Zero is no folder. */
struct folder {
    char *path; /* real, and ending in a slash */
    bool indexed;
    struct strings index; /* its pictures, libraries and buffers, sorted by their last part */
};

/* Moves to the folder of `model`, and keeps the index if that is the same one. Sets errno. */
bool folder_enter(struct folder *folder, const char *model);
void folder_leave(struct folder *folder);

/* What the file `from` means by `name`, or NULL. `from` and the result, which the caller frees,
 * are relative to the folder. */
char *folder_find(struct folder *folder, const char *from, const char *name);
