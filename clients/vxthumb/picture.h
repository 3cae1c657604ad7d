/* Pictures on disk. Each is stamped with the fingerprint of what it was drawn from: in an extended
 * attribute, or in a hidden file beside it where the file system has none. */
#pragma once

#include "clients/vxthumb/support.h"

bool picture_is_current(const char *path, uint64_t fingerprint);

/* Makes the folders on the way, and replaces the file in one step. Sets errno. */
bool picture_write(const char *path, const void *bytes, size_t size, uint64_t fingerprint);

/* Makes a folder and those above it. Sets errno. */
bool picture_make_folder(const char *path);
