#include "proto/model/3mf/values.h"

#include "proto/base/number.h"

#include <strings.h>

#define SPACES " \t\r\n"

/* Moves past the next word and gives its length. */
static size_t next_word(const char **text, const char **word)
{
    if (!*text)
        return 0;
    *word = *text + strspn(*text, SPACES);
    size_t length = strcspn(*word, SPACES);
    *text = *word + length;
    return length;
}

bool vx_3mf_next_number(const char **text, double *out)
{
    const char *word;
    size_t length = next_word(text, &word);
    return length && vx_scan_local_double(word, word + length, out) == word + length;
}

uint32_t vx_3mf_next_index(const char **text)
{
    const char *word;
    int64_t value;
    size_t length = next_word(text, &word);
    if (!length || vx_scan_integer(word, word + length, &value) != word + length)
        return VX_NONE;
    return value < 0 || value > VX_NONE ? VX_NONE : (uint32_t)value;
}

bool vx_3mf_color(const char *text, uint32_t *out)
{
    if (!text)
        return false;
    text += strspn(text, SPACES "#");
    uint32_t color = 0;
    unsigned digits = 0;
    for (int digit; digits < 8 && (digit = vx_hex_digit(text[digits])) >= 0; digits++)
        color |= (uint32_t)digit << 4 * (digits ^ 1);
    if (digits != 6 && digits != 8)
        return false;
    *out = digits == 6 ? color | 0xff000000u : color;
    return true;
}

bool vx_3mf_is(const char *text, const char *word)
{
    return text && strcasecmp(text, word) == 0;
}
