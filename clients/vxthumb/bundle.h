/* A model and its side files: all that one request sends. */
#pragma once

#include "clients/vxthumb/folder.h"

struct bundle {
    struct strings names; /* relative to the model's folder; the model comes first */
    struct strings paths; /* where each is read from */
};

/* `folder` is kept from one call to the next, to spare walks. False, with errno, if the model
 * cannot be read. */
bool bundle_gather(struct bundle *bundle, struct folder *folder, const char *model);
void bundle_free(struct bundle *bundle);

/* Changes with `query`, and with the name, size or modification time of any of the files. */
uint64_t bundle_fingerprint(const struct bundle *bundle, const char *query);
