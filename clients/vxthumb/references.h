/* The names of other files that a model or a material library holds. The scan is generous and
 * checks nothing: whether a name is a file is for the caller to find out. */
#pragma once

#include "clients/vxthumb/support.h"

/* Is given a name as the file spells it, and tells whether there is such a file. */
typedef bool reference_handler(void *user, const char *name);

/* Goes by the extension of `path`, and does nothing for other kinds or a file it cannot read. */
void references_scan(const char *path, reference_handler *handle, void *user);
