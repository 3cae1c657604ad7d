#include "core/client/glsl/source.h"

#include "core/client/glsl/strip.h"
#include "core/client/glsl/tokens.h"
#include "core/client/glsl/zeroing.h"

#include <stdio.h>

/* The first four are WebGL 1's, and are part of the language in WebGL 2. */
static const char *const webgl_extensions[] = {
    "GL_OES_standard_derivatives", "GL_EXT_frag_depth",
    "GL_EXT_draw_buffers",         "GL_EXT_shader_texture_lod",
    "GL_EXT_conservative_depth",   "GL_NV_shader_noperspective_interpolation",
    "GL_OES_sample_variables",     "GL_OES_shader_multisample_interpolation"};

/* Compilers recurse over an expression, and a long enough one overflows their stack. */
enum { MOST_TOKENS_OF_AN_EXPRESSION = 4096 };

struct adapter {
    struct vx_ctx *ctx;
    const char *pointer;
    vx_glsl_text body;
    uint32_t line;
    unsigned expression_tokens;
    bool is_es_3;
    bool has_text;  /* anything at all has been read */
    bool has_code;  /* something other than a directive has been read outside any #if */
    unsigned depth; /* of #if */

    /* Statements cannot come before an #extension, so the defaults wait for the last one. */
    bool defaults_move;
    size_t defaults_at;
    uint32_t defaults_line;
};

static bool append(struct adapter *adapter, const char *text, size_t length)
{
    return vx_glsl_append(adapter->ctx, &adapter->body, text, length);
}

static bool append_text(struct adapter *adapter, const char *text)
{
    return append(adapter, text, strlen(text));
}

static bool is_webgl_extension(struct vx_token name)
{
    for (size_t i = 0; i < VX_COUNT(webgl_extensions); i++)
        if (vx_token_is(name, webgl_extensions[i]))
            return true;
    return false;
}

/* Whether it could be a macro by which the driver offers what a browser does not. */
static bool is_driver_macro(struct vx_token name)
{
    return strncmp(name.text, "GL_", 3) == 0 && !vx_token_is(name, "GL_ES") &&
           !vx_token_is(name, "GL_FRAGMENT_PRECISION_HIGH") && !is_webgl_extension(name);
}

/* Desktop browsers compute in 32 bits whatever a shader asks for; llvmpipe would take 16. */
static bool append_token(struct adapter *adapter, struct vx_token token, bool in_condition)
{
    if (vx_token_is(token, "mediump") || vx_token_is(token, "lowp"))
        return append_text(adapter, "highp");
    return (!in_condition || !is_driver_macro(token) || append_text(adapter, "webgl_")) &&
           append(adapter, token.text, token.length);
}

static bool measure_expressions(struct adapter *adapter, struct vx_token token)
{
    for (; token.length; token = vx_token_after(token)) {
        adapter->expression_tokens =
            strchr(",;{}", *token.text) ? 0 : adapter->expression_tokens + 1;
        if (adapter->expression_tokens > MOST_TOKENS_OF_AN_EXPRESSION) {
            vx_record_failure(adapter->ctx, VX_E_SHADER_ERROR, adapter->pointer, adapter->line,
                              "on line %u of a shader, an expression has more than %d tokens; "
                              "split it into several statements",
                              adapter->line, MOST_TOKENS_OF_AN_EXPRESSION);
            return false;
        }
    }
    return true;
}

static bool append_line(struct adapter *adapter, const char *at, bool is_condition)
{
    for (struct vx_token token = vx_token_at(at); token.length; token = vx_token_after(token)) {
        if (!append(adapter, at, (size_t)(token.text - at)) ||
            !append_token(adapter, token, is_condition))
            return false;
        at = token.text + token.length;
    }
    return true;
}

static bool read_version(struct adapter *adapter, struct vx_token number)
{
    adapter->is_es_3 = vx_token_is(number, "300") && vx_token_is(vx_token_after(number), "es");
    struct vx_token rest = vx_token_after(adapter->is_es_3 ? vx_token_after(number) : number);
    const char *problem = NULL;
    if (adapter->has_text)
        problem = "must come first, with only blank lines and comments before it";
    if (!(adapter->is_es_3 || vx_token_is(number, "100")) || rest.length)
        problem = "is not one of WebGL 2's; write #version 300 es, or none for GLSL ES 1.00";
    if (problem)
        vx_record_failure(adapter->ctx, VX_E_SHADER_ERROR, adapter->pointer, adapter->line,
                          "on line %u of a shader, #version %.*s %s", adapter->line,
                          (int)VX_MIN(strcspn(number.text, "\n"), 32), number.text, problem);
    return !problem;
}

/* One that WebGL lacks becomes an #error, so that it counts only where no #if skips it. */
static bool adapt_extension(struct adapter *adapter, const char *line, struct vx_token name)
{
    if (vx_token_is(vx_token_after(vx_token_after(name)), "disable") || is_webgl_extension(name)) {
        adapter->defaults_move = !adapter->has_code;
        return append_line(adapter, line, false);
    }
    return append_text(adapter, "#error the extension ") &&
           append(adapter, name.text, name.length) &&
           append_text(adapter, " is not available, as in WebGL 2; do without it");
}

static bool adapt_line(struct adapter *adapter, const char *line)
{
    struct vx_token first = vx_token_at(line);
    if (!vx_token_is(first, "#")) {
        adapter->has_code |= first.length && !adapter->depth;
        return measure_expressions(adapter, first) && append_line(adapter, line, false);
    }
    struct vx_token directive = vx_token_after(first);
    if (vx_token_is(directive, "version"))
        return read_version(adapter, vx_token_after(directive));
    if (vx_token_is(directive, "extension"))
        return adapt_extension(adapter, line, vx_token_after(directive));
    bool opens = vx_token_opens_condition(directive);
    adapter->depth += opens;
    adapter->depth -= adapter->depth && vx_token_is(directive, "endif");
    return append_line(adapter, line, opens || vx_token_is(directive, "elif"));
}

static bool adapt_lines(struct adapter *adapter, const char *text)
{
    for (; *text; text = strchr(text, '\n') + 1) {
        if (!adapt_line(adapter, text) || !append_text(adapter, "\n"))
            return false;
        adapter->has_text |= vx_token_at(text).length != 0;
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
    struct adapter adapter = {.ctx = ctx, .pointer = pointer, .line = 1, .defaults_line = 1};
    char *assembled = adapt_lines(&adapter, stripped) ? assemble(&adapter) : NULL;
    if (!assembled)
        return false;
    *out = (struct vx_glsl){vx_glsl_add_zeroing(ctx, assembled, is_vertex, adapter.is_es_3),
                            adapter.is_es_3};
    vx_free(ctx, assembled);
    vx_free(ctx, adapter.body.items);
    vx_free(ctx, stripped);
    return out->text != NULL;
}
