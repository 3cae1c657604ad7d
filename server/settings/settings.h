/* The daemon's settings. One table gives the flags, their environment twins and --help. */
#pragma once

#include "proto/base/context.h"

#include <stdio.h>

enum { VX_MAX_WORKERS = 256, VX_SECRET_SIZE = 1024 };

/* Text is borrowed from the arguments or the environment, and is "" when there is none. */
struct vx_settings {
    const char *listen, *device, *cors_origin, *log_format;
    char token[VX_SECRET_SIZE], signing_key[VX_SECRET_SIZE];
    uint64_t cpus, workers, queue;
    uint64_t timeout_ms, upload_timeout_ms, idle_timeout_ms, drain_grace_ms;
    uint64_t max_connections, max_inflight_mb, worker_growth_mb;
    uint64_t cache_mb, cache_max_age_s;
    bool shaders, confine, log_requests;
    struct vx_limits limits;
};

enum vx_flag_kind {
    VX_FLAG_NUMBER,
    VX_FLAG_SWITCH,
    VX_FLAG_TEXT,
    VX_FLAG_SECRET,
    VX_FLAG_SECRET_FILE,
};

struct vx_flag {
    const char *name; /* without the leading dashes */
    enum vx_flag_kind kind;
    size_t offset;       /* of its member of vx_settings */
    const char *initial; /* as a user would write it; "auto" for a number is worked out at start */
    const char *help;
    uint64_t least, most;               /* of a number */
    const char *shape;                  /* of text, as --help shows it */
    bool (*accepts)(const char *value); /* of text; NULL takes any */
};

extern const struct vx_flag vx_flags[];
extern const size_t vx_flag_count;

/* The value of a VX_FLAG_NUMBER. */
uint64_t vx_settings_number(const struct vx_settings *settings, const struct vx_flag *flag);

/* Lays the flags in `arguments` (ending in NULL) over the environment over the defaults, and blanks
 * the secrets among them, which `ps` would show. The context needs no arena. */
bool vx_settings_parse(struct vx_ctx *ctx, char **arguments, struct vx_settings *out);

void vx_settings_write_help(FILE *out);
