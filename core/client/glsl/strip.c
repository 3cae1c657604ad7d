#include "core/client/glsl/strip.h"

struct stripper {
    const char *at;
    char *out;
    uint32_t line;       /* of `out` */
    uint32_t owed_lines; /* ends that were read and are still to be written */
    bool line_has_text, in_directive;
};

static size_t line_end_length(const char *at)
{
    return at[0] == '\r' && at[1] == '\n' ? 2 : at[0] == '\r' || at[0] == '\n';
}

static char peek(struct stripper *stripper)
{
    while (*stripper->at == '\\' && line_end_length(stripper->at + 1)) {
        stripper->at += 1 + line_end_length(stripper->at + 1);
        stripper->owed_lines++;
    }
    return line_end_length(stripper->at) ? '\n' : *stripper->at;
}

static bool take(struct stripper *stripper, char wanted)
{
    if (peek(stripper) != wanted)
        return false;
    stripper->at += wanted == '\n' ? line_end_length(stripper->at) : 1;
    stripper->owed_lines += wanted == '\n';
    return true;
}

static void write_owed_lines(struct stripper *stripper)
{
    for (; stripper->owed_lines; stripper->owed_lines--) {
        *stripper->out++ = '\n';
        stripper->line++;
        stripper->line_has_text = stripper->in_directive = false;
    }
}

/* A directive must stay on one line; other text catches up with its line at the next gap. */
static void write_gap(struct stripper *stripper)
{
    *stripper->out++ = ' ';
    if (!stripper->in_directive)
        write_owed_lines(stripper);
}

static bool skip_block_comment(struct stripper *stripper)
{
    for (char next; (next = peek(stripper));)
        if (take(stripper, next) && next == '*' && take(stripper, '/'))
            return true;
    return false;
}

static void skip_line_comment(struct stripper *stripper)
{
    for (char next; (next = peek(stripper)) && next != '\n';)
        take(stripper, next);
}

/* Returns what is wrong with the next character, or NULL. */
static const char *strip_next(struct stripper *stripper, char next)
{
    take(stripper, next);
    if (next == '\n') {
        write_owed_lines(stripper);
    } else if (next == '/' && take(stripper, '/')) {
        skip_line_comment(stripper);
    } else if (next == '/' && take(stripper, '*')) {
        if (!skip_block_comment(stripper))
            return "a comment is never closed; end it with */";
        write_gap(stripper);
    } else if (strchr(" \t\v\f", next)) {
        write_gap(stripper);
    } else if (next < ' ' || next > '~' || next == '\\') {
        return "a backslash or a character outside printable ASCII stands outside a comment; "
               "remove it";
    } else if (next == '#' && stripper->line_has_text) {
        return "# can only start a directive; put it on a line of its own";
    } else {
        *stripper->out++ = next;
        stripper->line_has_text = true;
        stripper->in_directive |= next == '#';
    }
    return NULL;
}

char *vx_glsl_strip(struct vx_ctx *ctx, const char *source, const char *pointer)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    if (vx_bytes_start_with(vx_bytes_of(source), byte_order_mark))
        source += strlen(byte_order_mark);
    char *text = vx_alloc(ctx, strlen(source) + sizeof "\n", 1);
    if (!text)
        return NULL;
    struct stripper stripper = {.at = source, .out = text, .line = 1};
    for (char next; (next = peek(&stripper));) {
        uint32_t line = stripper.line + stripper.owed_lines;
        const char *problem = strip_next(&stripper, next);
        if (problem) {
            vx_record_failure(ctx, VX_E_SHADER_ERROR, pointer, line, "on line %u of a shader, %s",
                              line, problem);
            return NULL;
        }
    }
    if (stripper.out == text || stripper.out[-1] != '\n')
        *stripper.out++ = '\n';
    *stripper.out = '\0';
    return text;
}
