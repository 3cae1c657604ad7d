#include "core/client/glsl/zeroing.h"

#include "core/client/glsl/tokens.h"

#include <stdarg.h>
#include <stdio.h>

/* These keep time and memory linear in the source. Each branch of an #if may have a main. */
enum { MOST_STRUCTS = 256, MOST_MAINS = 8, LONGEST_WORD = 256 };

#define SPELLING(token) (int)(token).length, (token).text

struct zeroer {
    struct vx_ctx *ctx;
    vx_glsl_text out;
    vx_glsl_text start_of_main; /* zeroes the globals that have been seen */
    const char *copied;         /* the source is in `out` up to here */
    bool is_vertex;

    int conditions, braces, parentheses; /* how many are open */
    bool in_function, in_local_struct, between_statements;
    struct vx_token previous;
    struct vx_token statement; /* where the current one starts; no text if it is not to be read */

    /* Each global struct outside any #if gets a uniform, which is never set, to copy zeros from.
     * That way its members may depend on the preprocessor. */
    struct vx_token open_struct, structs[MOST_STRUCTS];
    size_t struct_count, mains;
};

VX_PRINTF(3) static bool add(struct zeroer *zeroer, vx_glsl_text *to, const char *format, ...)
{
    char text[5 * LONGEST_WORD];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return (size_t)length >= sizeof text || vx_glsl_append(zeroer->ctx, to, text, (size_t)length);
}

static bool copy_through(struct zeroer *zeroer, const char *end)
{
    const char *start = zeroer->copied;
    zeroer->copied = end;
    return vx_glsl_append(zeroer->ctx, &zeroer->out, start, (size_t)(end - start));
}

/* Across lines, so only within a statement whose end has been seen. */
static struct vx_token next(struct vx_token token)
{
    const char *at = token.text + token.length;
    return vx_token_at(at + strspn(at, " \n"));
}

static struct vx_token *find_struct(struct zeroer *zeroer, struct vx_token name)
{
    for (struct vx_token *known = zeroer->structs; known < zeroer->structs + zeroer->struct_count;
         known++)
        if (known->length == name.length && memcmp(known->text, name.text, name.length) == 0)
            return known;
    return NULL;
}

/* Of a struct's uniform. The two shaders may mean different structs by one name. */
static const char *zero_prefix(const struct zeroer *zeroer)
{
    return zeroer->is_vertex ? "webglVertexZero" : "webglFragmentZero";
}

static bool is_numeric_type(struct vx_token token)
{
    static const char *const scalars[] = {"float", "int", "uint", "bool"};
    static const char *const shaped[] = {"vec", "ivec",  "uvec",  "bvec",
                                         "mat", "mat2x", "mat3x", "mat4x"};
    for (size_t i = 0; i < VX_COUNT(scalars); i++)
        if (vx_token_is(token, scalars[i]))
            return true;
    char size = token.text[--token.length];
    for (size_t i = 0; i < VX_COUNT(shaped); i++)
        if (vx_token_is(token, shaped[i]) && size >= '2' && size <= '4')
            return true;
    return false;
}

/* Steps over "[size]", if that comes next on one line. */
static struct vx_token read_size(struct vx_token token, struct vx_token *size)
{
    size_t length = vx_token_is(token, "[") ? strcspn(token.text + 1, "[]\n;") : 0;
    if (!length || length > LONGEST_WORD || token.text[1 + length] != ']')
        return token;
    *size = (struct vx_token){token.text + 1, length};
    return next((struct vx_token){token.text, length + 2});
}

/* To the comma or semicolon that ends a declarator. */
static struct vx_token skip_declarator(struct vx_token token)
{
    for (int depth = 0; *token.text != ';' && (depth || *token.text != ','); token = next(token))
        depth += (*token.text == '(') - (*token.text == ')');
    return token;
}

static bool zero_variable(struct zeroer *zeroer, vx_glsl_text *to, struct vx_token type,
                          struct vx_token name, struct vx_token size, bool is_output)
{
    bool is_struct = !is_numeric_type(type);
    char zero[2 * LONGEST_WORD];
    if (is_struct)
        snprintf(zero, sizeof zero, "%s%.*s", zero_prefix(zeroer), SPELLING(type));
    else
        snprintf(zero, sizeof zero, "%.*s(0)", SPELLING(type));
    if (size.length)
        return add(zeroer, to,
                   " for (int webgl_i = 0; webgl_i < int(%.*s); webgl_i++) %.*s[webgl_i] = %s;",
                   SPELLING(size), SPELLING(name), zero);
    return !(is_struct || is_output) || add(zeroer, to, " %.*s = %s;", SPELLING(name), zero);
}

/* A vertex shader's outputs are written even if they are scalars, so that any can be captured. */
static struct vx_token skip_qualifiers(const struct zeroer *zeroer, bool *is_output)
{
    struct vx_token token = zeroer->statement;
    if (vx_token_is(token, "flat") || vx_token_is(token, "smooth"))
        token = next(token);
    *is_output = zeroer->is_vertex && (vx_token_is(token, "out") || vx_token_is(token, "varying"));
    token = *is_output ? next(token) : zeroer->statement;
    return vx_token_is(token, "highp") ? next(token) : token;
}

/* Does nothing unless the statement declares variables that the shader may write. */
static bool zero_declared(struct zeroer *zeroer, vx_glsl_text *to)
{
    bool is_output;
    struct vx_token type = skip_qualifiers(zeroer, &is_output), shared_size = {0};
    if (!is_numeric_type(type) && !find_struct(zeroer, type))
        return true;
    struct vx_token name = read_size(next(type), &shared_size);
    while (vx_is_word_character(*name.text)) {
        struct vx_token size = shared_size, rest = read_size(next(name), &size);
        if (strchr(",;", *rest.text) && !zero_variable(zeroer, to, type, name, size, is_output))
            return false;
        rest = skip_declarator(rest);
        name = *rest.text == ',' ? next(rest) : rest;
    }
    return true;
}

static bool end_statement(struct zeroer *zeroer)
{
    struct vx_token name = zeroer->open_struct;
    if (name.length && !zeroer->braces) {
        zeroer->open_struct.length = 0;
        if (name.length > LONGEST_WORD || zeroer->struct_count == MOST_STRUCTS)
            return true;
        if (!find_struct(zeroer, name))
            zeroer->structs[zeroer->struct_count++] = name;
        return add(zeroer, &zeroer->out, " uniform %.*s %s%.*s;", SPELLING(name),
                   zero_prefix(zeroer), SPELLING(name));
    }
    if (!zeroer->statement.text || zeroer->in_local_struct)
        return true;
    if (zeroer->in_function)
        return zero_declared(zeroer, &zeroer->out);
    return zeroer->braces || zeroer->conditions || zero_declared(zeroer, &zeroer->start_of_main);
}

static bool open_brace(struct zeroer *zeroer)
{
    struct vx_token statement = zeroer->statement;
    bool is_main =
        statement.text && vx_token_is(statement, "void") && vx_token_is(next(statement), "main");
    zeroer->braces++;
    zeroer->in_function |= vx_token_is(zeroer->previous, ")");
    return !is_main || zeroer->mains++ >= MOST_MAINS ||
           vx_glsl_append(zeroer->ctx, &zeroer->out, zeroer->start_of_main.items,
                          zeroer->start_of_main.count);
}

static void close_brace(struct zeroer *zeroer)
{
    zeroer->braces--;
    zeroer->in_function &= zeroer->braces > 0;
    zeroer->in_local_struct = false;
}

/* A local struct hides the global one of its name. */
static void name_struct(struct zeroer *zeroer, struct vx_token name)
{
    struct vx_token *hidden = find_struct(zeroer, name);
    zeroer->in_local_struct = zeroer->in_function;
    if (zeroer->in_function && hidden)
        *hidden = zeroer->structs[--zeroer->struct_count];
    else if (!zeroer->braces && !zeroer->conditions && vx_is_word_character(*name.text))
        zeroer->open_struct = name;
}

static bool read_token(struct zeroer *zeroer, struct vx_token token)
{
    char mark = *token.text;
    if (zeroer->between_statements)
        zeroer->statement = token;
    if (vx_token_is(zeroer->previous, "struct"))
        name_struct(zeroer, token);
    zeroer->parentheses += (mark == '(') - (mark == ')');
    zeroer->between_statements = !zeroer->parentheses && strchr(";{}", mark);
    bool read = true;
    if (mark == '}')
        close_brace(zeroer);
    else if (zeroer->between_statements)
        read = copy_through(zeroer, token.text + 1) &&
               (mark == '{' ? open_brace(zeroer) : end_statement(zeroer));
    zeroer->previous = token;
    return read;
}

static bool read_line(struct zeroer *zeroer, struct vx_token token)
{
    if (vx_token_is(token, "#")) {
        zeroer->conditions += vx_token_opens_condition(vx_token_after(token));
        zeroer->conditions -= zeroer->conditions && vx_token_is(vx_token_after(token), "endif");
        zeroer->statement.text = NULL;
        return true;
    }
    for (; token.length; token = vx_token_after(token))
        if (!read_token(zeroer, token))
            return false;
    return true;
}

/* Brackets do not add up where the branches of an #if each open or close one. */
static bool is_balanced(const struct zeroer *zeroer)
{
    return !zeroer->braces && !zeroer->parentheses;
}

char *vx_glsl_add_zeroing(struct vx_ctx *ctx, const char *text, bool is_vertex, bool is_es_3)
{
    struct zeroer zeroer = {
        .ctx = ctx, .copied = text, .is_vertex = is_vertex, .between_statements = true};
    bool has_frag_color = !is_es_3 && strstr(text, "gl_FragColor") && !strstr(text, "gl_FragData");
    if (!add(&zeroer, &zeroer.start_of_main, "%s",
             is_vertex        ? " gl_Position = vec4(0); gl_PointSize = 1.0;"
             : has_frag_color ? " gl_FragColor = vec4(0);"
                              : ""))
        return NULL;
    for (const char *line = text; *line; line = strchr(line, '\n') + 1)
        if (!read_line(&zeroer, vx_token_at(line)))
            return NULL;
    vx_free(ctx, zeroer.start_of_main.items);
    if (!is_balanced(&zeroer)) {
        zeroer.out.count = 0;
        zeroer.copied = text;
    }
    return copy_through(&zeroer, text + strlen(text)) ? zeroer.out.items : NULL;
}
