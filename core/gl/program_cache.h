/* Linked programs, keyed by their whole source. */
#pragma once

#include "core/gl/shelf.h"
#include "proto/base/context.h"

#include <GLES3/gl31.h>

/* Clients get a share, so that a stream of new shaders does not push the built-in ones out. */
enum { VX_MAX_PROGRAMS = 64, VX_MAX_CLIENT_PROGRAMS = 32 };

struct vx_program_source {
    const char *vertex, *fragment;
    const char *const *varyings; /* captured, interleaved */
    size_t varying_count;
    const char *pointer; /* of a client's shader in its scene; NULL for our own */
};

struct vx_program_cache {
    struct vx_tally tally;
    size_t count;
    struct vx_cached_program {
        char *key; /* all the source's strings, each terminated; malloc */
        size_t key_size;
        GLuint name;
        bool is_clients;
    } programs[VX_MAX_PROGRAMS]; /* most recently used first */
};

/* Compiles if need be, and makes the program current. It stays valid until the next call, and
 * its uniforms are as its last user left them. A client's source that does not build fails with
 * shader_error and the compiler's message and line. Returns 0 on failure. */
GLuint vx_program_use(struct vx_program_cache *cache, struct vx_ctx *ctx,
                      const struct vx_program_source *source);
