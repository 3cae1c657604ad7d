/* The command line and the environment. */
#pragma once

#include "clients/vxthumb/report.h"

enum { EXIT_USAGE = 2 };

/* Borrows from argv and the environment, but for `query`. */
struct arguments {
    const char *server, *token, *output;
    char *query;           /* the render options, escaped and in a fixed order */
    const char *extension; /* of the pictures */
    unsigned jobs, retry_seconds;
    bool force, quiet;
    char **inputs;
    size_t input_count;
};

/* Exits after --help, --version or a mistake. The caller frees `query`. */
struct arguments arguments_read(int count, char **words);
