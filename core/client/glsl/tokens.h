/* Reading stripped GLSL a line at a time, and writing new text. */
#pragma once

#include "proto/base/context.h"
#include "proto/base/number.h"

struct vx_token {
    const char *text;
    size_t length; /* 0 at the end of a line */
};

static inline bool vx_is_word_character(char character)
{
    return vx_is_digit(character) || character == '_' ||
           ((character | 32) >= 'a' && (character | 32) <= 'z');
}

/* A word, a number or one other character. */
static inline struct vx_token vx_token_at(const char *at)
{
    struct vx_token token = {at + strspn(at, " "), 0};
    while (vx_is_word_character(token.text[token.length]))
        token.length++;
    token.length += !token.length && *token.text != '\n';
    return token;
}

static inline struct vx_token vx_token_after(struct vx_token token)
{
    return vx_token_at(token.text + token.length);
}

static inline bool vx_token_is(struct vx_token token, const char *text)
{
    return token.length == strlen(text) && memcmp(token.text, text, token.length) == 0;
}

static inline bool vx_token_opens_condition(struct vx_token directive)
{
    return vx_token_is(directive, "if") || vx_token_is(directive, "ifdef") ||
           vx_token_is(directive, "ifndef");
}

/* In the arena, and terminated once anything has been appended. */
typedef VX_LIST(char) vx_glsl_text;

static inline bool vx_glsl_append(struct vx_ctx *ctx, vx_glsl_text *to, const char *text,
                                  size_t length)
{
    if (!vx_list_reserve(ctx, to, length + 1) || !to->items)
        return false;
    memcpy(to->items + to->count, text, length);
    to->count += length;
    to->items[to->count] = '\0';
    return true;
}
