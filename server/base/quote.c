#include "server/base/quote.h"

#include "proto/base/text.h"

/* The code of a control character or line separator; 0 for any other. */
static unsigned control_code(const uint8_t *at)
{
    if (at[0] < 0x20 || at[0] == 0x7f)
        return at[0];
    if (at[0] == 0xc2 && at[1] < 0xa0)
        return at[1];
    if (at[0] == 0xe2 && at[1] == 0x80 && (at[2] == 0xa8 || at[2] == 0xa9))
        return 0x2028 + (at[2] & 1);
    return 0;
}

void vx_write_quoted(FILE *out, const char *text)
{
    const uint8_t *at = (const uint8_t *)text, *end = at + strlen(text);
    fputc('"', out);
    while (at < end) {
        size_t length = vx_utf8_length(at, (size_t)(end - at));
        if (!length)
            fputs("\xef\xbf\xbd", out);
        else if (*at == '"' || *at == '\\')
            fprintf(out, "\\%c", *at);
        else if (*at == '\n')
            fputs("\\n", out);
        else if (control_code(at))
            fprintf(out, "\\u%04x", control_code(at));
        else
            fwrite(at, 1, length, out);
        at += length ? length : 1;
    }
    fputc('"', out);
}
