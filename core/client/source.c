#include "core/client/source.h"

#include "core/client/strip.h"
#include "proto/base/number.h"

#include <stdio.h>

/* The first four are WebGL 1's, and are part of the language in WebGL 2. */
static const char *const webgl_extensions[] = {
    "GL_OES_standard_derivatives", "GL_EXT_frag_depth",
    "GL_EXT_draw_buffers",         "GL_EXT_shader_texture_lod",
    "GL_EXT_conservative_depth",   "GL_NV_shader_noperspective_interpolation",
    "GL_OES_sample_variables",     "GL_OES_shader_multisample_interpolation"};

struct token {
    const char *text;
    size_t length; /* 0 at the end of a line */
};

struct adapter {
    struct vx_ctx *ctx;
    const char *pointer;
    VX_LIST(char) body;
    bool is_vertex, names_frag_color;
    uint32_t line;
    bool is_es_3;
    bool has_text;  /* anything at all has been read */
    bool has_code;  /* something other than a directive has been read outside any #if */
    bool in_main;   /* the last words were `main`, and at most its parameter list */
    unsigned depth; /* of #if */

    /* Statements cannot come before an #extension, so the defaults wait for the last one. */
    bool defaults_move;
    size_t defaults_at;
    uint32_t defaults_line;
};

static bool is_word_character(char character)
{
    return vx_is_digit(character) || character == '_' ||
           ((character | 32) >= 'a' && (character | 32) <= 'z');
}

/* A word, a number or one other character. */
static struct token token_at(const char *at)
{
    struct token token = {at + strspn(at, " "), 0};
    while (is_word_character(token.text[token.length]))
        token.length++;
    token.length += !token.length && *token.text != '\n';
    return token;
}

static struct token after(struct token token)
{
    return token_at(token.text + token.length);
}

static bool is(struct token token, const char *text)
{
    return token.length == strlen(text) && memcmp(token.text, text, token.length) == 0;
}

static bool append(struct adapter *adapter, const char *text, size_t length)
{
    if (!vx_list_reserve(adapter->ctx, &adapter->body, length + 1))
        return false;
    memcpy(adapter->body.items + adapter->body.count, text, length);
    adapter->body.count += length;
    adapter->body.items[adapter->body.count] = '\0';
    return true;
}

static bool append_text(struct adapter *adapter, const char *text)
{
    return append(adapter, text, strlen(text));
}

static bool is_webgl_extension(struct token name)
{
    for (size_t i = 0; i < VX_COUNT(webgl_extensions); i++)
        if (is(name, webgl_extensions[i]))
            return true;
    return false;
}

/* Whether it could be a macro by which the driver offers what a browser does not. */
static bool is_driver_macro(struct token name)
{
    return strncmp(name.text, "GL_", 3) == 0 && !is(name, "GL_ES") &&
           !is(name, "GL_FRAGMENT_PRECISION_HIGH") && !is_webgl_extension(name);
}

/* What OpenGL ES leaves undefined must not depend on what the device drew before. */
static const char *start_of_main(const struct adapter *adapter)
{
    if (adapter->is_vertex)
        return "gl_Position = vec4(0.0); gl_PointSize = 1.0;";
    return adapter->names_frag_color && !adapter->is_es_3 ? "gl_FragColor = vec4(0.0);" : "";
}

/* Desktop browsers compute in 32 bits whatever a shader asks for; llvmpipe would take 16. */
static bool append_token(struct adapter *adapter, struct token token, bool in_condition)
{
    if (is(token, "mediump") || is(token, "lowp"))
        return append_text(adapter, "highp");
    bool opens_main = adapter->in_main && is(token, "{");
    adapter->in_main =
        is(token, "main") ||
        (adapter->in_main && (is(token, "(") || is(token, "void") || is(token, ")")));
    return (!in_condition || !is_driver_macro(token) || append_text(adapter, "webgl_")) &&
           append(adapter, token.text, token.length) &&
           (!opens_main || append_text(adapter, start_of_main(adapter)));
}

static bool append_line(struct adapter *adapter, const char *at, bool is_condition)
{
    for (struct token token = token_at(at); token.length; token = after(token)) {
        if (!append(adapter, at, (size_t)(token.text - at)) ||
            !append_token(adapter, token, is_condition))
            return false;
        at = token.text + token.length;
    }
    return true;
}

static bool read_version(struct adapter *adapter, struct token number)
{
    adapter->is_es_3 = is(number, "300") && is(after(number), "es");
    struct token rest = after(adapter->is_es_3 ? after(number) : number);
    const char *problem = NULL;
    if (adapter->has_text)
        problem = "must come first, with only blank lines and comments before it";
    if (!(adapter->is_es_3 || is(number, "100")) || rest.length)
        problem = "is not one of WebGL 2's; write #version 300 es, or none for GLSL ES 1.00";
    if (problem)
        vx_record_failure(adapter->ctx, VX_E_SHADER_ERROR, adapter->pointer, adapter->line,
                          "on line %u of a shader, #version %.*s %s", adapter->line,
                          (int)VX_MIN(strcspn(number.text, "\n"), 32), number.text, problem);
    return !problem;
}

/* One that WebGL lacks becomes an #error, so that it counts only where no #if skips it. */
static bool adapt_extension(struct adapter *adapter, const char *line, struct token name)
{
    if (is(after(after(name)), "disable") || is_webgl_extension(name)) {
        adapter->defaults_move = !adapter->has_code;
        return append_line(adapter, line, false);
    }
    return append_text(adapter, "#error the extension ") &&
           append(adapter, name.text, name.length) &&
           append_text(adapter, " is not available, as in WebGL 2; do without it");
}

static bool adapt_line(struct adapter *adapter, const char *line)
{
    struct token first = token_at(line);
    if (!is(first, "#")) {
        adapter->has_code |= first.length && !adapter->depth;
        return append_line(adapter, line, false);
    }
    struct token directive = after(first);
    if (is(directive, "version"))
        return read_version(adapter, after(directive));
    if (is(directive, "extension"))
        return adapt_extension(adapter, line, after(directive));
    bool opens = is(directive, "if") || is(directive, "ifdef") || is(directive, "ifndef");
    adapter->depth += opens;
    adapter->depth -= adapter->depth && is(directive, "endif");
    return append_line(adapter, line, opens || is(directive, "elif"));
}

static bool adapt_lines(struct adapter *adapter, const char *text)
{
    for (; *text; text = strchr(text, '\n') + 1) {
        if (!adapt_line(adapter, text) || !append_text(adapter, "\n"))
            return false;
        adapter->has_text |= token_at(text).length != 0;
        adapter->line++;
        if (adapter->defaults_move && !adapter->depth) {
            adapter->defaults_move = false;
            adapter->defaults_at = adapter->body.count;
            adapter->defaults_line = adapter->line;
        }
    }
    return true;
}

static char *assemble(const struct adapter *adapter)
{
    static const char precisions[] =
        "precision highp int; precision highp sampler2D; precision highp samplerCube;";
    size_t size = adapter->body.count + sizeof precisions + 128;
    char *text = vx_alloc(adapter->ctx, size, 1);
    if (text)
        snprintf(text, size, "#version %s\n#line 1\n%.*s%s%s\n#line %u\n%s",
                 adapter->is_es_3 ? "300 es" : "100", (int)adapter->defaults_at,
                 adapter->body.items, precisions,
                 adapter->is_es_3 ? " layout(std140) uniform;" : "", adapter->defaults_line,
                 adapter->body.items + adapter->defaults_at);
    return text;
}

bool vx_glsl_adapt(struct vx_ctx *ctx, const char *source, bool is_vertex, const char *pointer,
                   struct vx_glsl *out)
{
    char *stripped = vx_glsl_strip(ctx, source, pointer);
    if (!stripped)
        return false;
    struct adapter adapter = {.ctx = ctx,
                              .pointer = pointer,
                              .is_vertex = is_vertex,
                              .names_frag_color = strstr(stripped, "gl_FragColor") &&
                                                  !strstr(stripped, "gl_FragData"),
                              .line = 1,
                              .defaults_line = 1};
    if (!adapt_lines(&adapter, stripped))
        return false;
    *out = (struct vx_glsl){assemble(&adapter), adapter.is_es_3};
    vx_free(ctx, adapter.body.items);
    vx_free(ctx, stripped);
    return out->text != NULL;
}
