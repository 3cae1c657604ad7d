/* XML through Expat, for untrusted files: memory from the arena, --max-nesting and
 * --max-xml-entities enforced, and external entities never read.
 *
 * The encoding is told from the bytes, whatever the file declares: UTF-8, UTF-16, UTF-32, or else
 * Windows-1252, which lets the markup of any legacy code page through. White space before the
 * declaration and anything after the root element are ignored. */
#pragma once

#include "proto/base/context.h"

/* Each may be NULL. Element names come without their namespace prefix, and strings hold only
 * during the call. A handler returns false after it has recorded a failure, which is then given
 * the line. */
struct vx_xml_handlers {
    bool (*start)(void *user, const char *name, const char **attributes);
    bool (*end)(void *user, const char *name);
    bool (*text)(void *user, struct vx_bytes piece);

    /* Offered the undecoded text that follows a tag. It may read whole, well-formed elements
     * itself, and returns the first byte that Expat is to see, or NULL after a failure. */
    const char *(*shortcut)(void *user, const char *at, const char *end);
};

/* Bad XML fails with bad_model, its line, and `what` ("the DAE file"). With NULL for `handlers`
 * the text is only checked. */
bool vx_xml_parse(struct vx_ctx *ctx, struct vx_bytes text, const char *what,
                  const struct vx_xml_handlers *handlers, void *user);

/* The attribute of this name, or else one that has it after a prefix; NULL when there is none. */
const char *vx_xml_attribute(const char **attributes, const char *name);
