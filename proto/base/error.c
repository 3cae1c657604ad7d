#include "proto/base/error.h"

static const struct {
    const char *name;
    int status;
    const char *title;
} codes[] = {{"ok", 200, "OK"},
#define X(name, wire, status, title) {wire, status, title},
             VX_ERRORS(X)
#undef X
};

const char *vx_code_name(enum vx_code code)
{
    return codes[code].name;
}

const char *vx_code_title(enum vx_code code)
{
    return codes[code].title;
}

int vx_code_status(enum vx_code code)
{
    return codes[code].status;
}

const char *vx_warning_name(enum vx_warning warning)
{
#define X(name, wire, meaning) wire,
    static const char *const names[] = {VX_WARNINGS(X)};
#undef X
    return names[warning];
}
