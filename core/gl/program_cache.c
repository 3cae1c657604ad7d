#include "core/gl/program_cache.h"

#include <stdio.h>
#include <stdlib.h>

enum { LOG_CAPACITY = 65536 };

static const char *string_of(const struct vx_program_source *source, size_t index)
{
    return index == 0   ? source->vertex
           : index == 1 ? source->fragment
                        : source->varyings[index - 2];
}

static struct vx_cached_program make_key(const struct vx_program_source *source)
{
    struct vx_cached_program program = {.is_clients = source->pointer != NULL};
    for (size_t i = 0; i < source->varying_count + 2; i++)
        program.key_size += strlen(string_of(source, i)) + 1;
    char *at = program.key = malloc(program.key_size + 1);
    for (size_t i = 0; at && i < source->varying_count + 2; i++)
        at = stpcpy(at, string_of(source, i)) + 1;
    return program;
}

/* Skips the warnings that come first, which could fill the whole message. */
static const char *first_error(const char *log)
{
    for (const char *line = log; line; line = strchr(line, '\n')) {
        line += *line == '\n';
        char start[40];
        snprintf(start, sizeof start, "%.*s", (int)strcspn(line, "\n"), line);
        if (strcasestr(start, "error") && !strcasestr(start, "warning"))
            return line;
    }
    return log;
}

/* Compilers write "0:12(3): error", "ERROR: 0:12:" or "0(12) : error". 0 if there is none. */
static uint32_t line_of(const char *message)
{
    if (strncmp(message, "ERROR: ", strlen("ERROR: ")) == 0)
        message += strlen("ERROR: ");
    const char *mark = message + strspn(message, "0123456789");
    return mark > message && (*mark == ':' || *mark == '(') ? (uint32_t)strtoul(mark + 1, NULL, 10)
                                                            : 0;
}

static bool fail_to_build(struct vx_ctx *ctx, const struct vx_program_source *source,
                          const char *member, const char *what, char *log)
{
    for (size_t length = strlen(log); length && log[length - 1] == '\n'; length--)
        log[length - 1] = '\0';
    const char *message = first_error(log);
    if (!source->pointer)
        return vx_fail(ctx, VX_E_INTERNAL, "in a built-in program, %s: %s", what, message);
    char pointer[sizeof ctx->error.pointer];
    snprintf(pointer, sizeof pointer, "%s%s", source->pointer, member);
    vx_record_failure(ctx, VX_E_SHADER_ERROR, pointer, line_of(message), "%s: %s", what, message);
    return false;
}

static bool attach(struct vx_ctx *ctx, GLuint program, const struct vx_program_source *source,
                   GLenum kind)
{
    bool is_vertex = kind == GL_VERTEX_SHADER;
    GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 1, is_vertex ? &source->vertex : &source->fragment, NULL);
    glCompileShader(shader);
    GLint compiled = GL_FALSE;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    char log[LOG_CAPACITY];
    log[0] = '\0';
    if (compiled)
        glAttachShader(program, shader);
    else
        glGetShaderInfoLog(shader, sizeof log, NULL, log);
    glDeleteShader(shader);
    return compiled || fail_to_build(ctx, source, is_vertex ? "/vertex" : "/fragment",
                                     is_vertex ? "the vertex shader does not compile"
                                               : "the fragment shader does not compile",
                                     log);
}

static bool build(struct vx_ctx *ctx, GLuint program, const struct vx_program_source *source)
{
    if (!attach(ctx, program, source, GL_VERTEX_SHADER) ||
        !attach(ctx, program, source, GL_FRAGMENT_SHADER))
        return false;
    if (source->varying_count)
        glTransformFeedbackVaryings(program, (GLsizei)source->varying_count, source->varyings,
                                    GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (linked)
        return true;
    char log[LOG_CAPACITY];
    log[0] = '\0';
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    return fail_to_build(ctx, source, "", "the shaders do not link", log);
}

static void destroy(struct vx_cached_program *program)
{
    glDeleteProgram(program->name);
    free(program->key);
}

static size_t find(const struct vx_program_cache *cache, const struct vx_cached_program *wanted)
{
    size_t place = 0;
    while (place < cache->count &&
           (cache->programs[place].is_clients != wanted->is_clients ||
            cache->programs[place].key_size != wanted->key_size ||
            memcmp(cache->programs[place].key, wanted->key, wanted->key_size) != 0))
        place++;
    return place;
}

/* The place for a new program: a free one, or that of the least recently used. */
static size_t vacate(struct vx_program_cache *cache, bool for_client)
{
    size_t clients = 0, oldest_of_clients = 0;
    for (size_t place = 0; place < cache->count; place++) {
        if (cache->programs[place].is_clients) {
            clients++;
            oldest_of_clients = place;
        }
    }
    bool at_share = for_client && clients == VX_MAX_CLIENT_PROGRAMS;
    if (!at_share && cache->count < VX_MAX_PROGRAMS)
        return cache->count++;
    size_t place = at_share ? oldest_of_clients : cache->count - 1;
    destroy(&cache->programs[place]);
    return place;
}

GLuint vx_program_use(struct vx_program_cache *cache, struct vx_ctx *ctx,
                      const struct vx_program_source *source)
{
    struct vx_cached_program program = make_key(source);
    if (!program.key) {
        vx_fail(ctx, VX_E_INTERNAL, "no memory is left for a program");
        return 0;
    }

    size_t place = find(cache, &program);
    if (place < cache->count) {
        cache->tally.hits++;
        free(program.key);
        program = cache->programs[place];
    } else {
        cache->tally.misses++;
        program.name = glCreateProgram();
        if (!build(ctx, program.name, source)) {
            destroy(&program);
            return 0;
        }
        place = vacate(cache, program.is_clients);
    }
    memmove(&cache->programs[1], &cache->programs[0], place * sizeof program);
    cache->programs[0] = program;
    glUseProgram(program.name);
    return program.name;
}
