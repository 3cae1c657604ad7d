#include "proto/model/mesh/scanner.h"

#include "proto/base/text.h"

#include <stdarg.h>
#include <stdio.h>

#define TYPESET_MINUS "\xe2\x88\x92"

struct vx_scanner vx_scanner_over(struct vx_ctx *ctx, const char *format, struct vx_bytes text)
{
    const char *start = text.size ? (const char *)text.data : "";
    return (struct vx_scanner){ctx, format, start, start, start + text.size};
}

bool vx_scanner_open(struct vx_ctx *ctx, const char *format, struct vx_bytes bytes,
                     struct vx_scanner *out)
{
    enum { DOS_END_OF_FILE = 0x1a };
    struct vx_bytes text;
    if (!vx_text_decode(ctx, bytes, &text))
        return false;
    while (text.size && (!text.data[text.size - 1] || text.data[text.size - 1] == DOS_END_OF_FILE))
        text.size--;
    *out = vx_scanner_over(ctx, format, text);
    return true;
}

static struct vx_bytes between(const char *from, const char *to)
{
    return (struct vx_bytes){(const uint8_t *)from, (size_t)(to - from)};
}

bool vx_scan_rare_blank(struct vx_scanner *scanner)
{
    static const char *const blanks[] = {"\\\r\n", "\\\n", "\\\r", "\xc2\xa0", "\xef\xbb\xbf"};
    for (size_t i = 0; i < VX_COUNT(blanks); i++) {
        if (vx_bytes_start_with(vx_scanner_rest(scanner), blanks[i])) {
            scanner->at += strlen(blanks[i]);
            return true;
        }
    }
    return false;
}

struct vx_bytes vx_scan_name(struct vx_scanner *scanner)
{
    vx_scan_more(scanner);
    const char *first = scanner->at;
    while (scanner->at < scanner->end && !vx_is_line_end(*scanner->at))
        scanner->at++;
    const char *after = scanner->at;
    while (after > first && vx_is_space(after[-1]))
        after--;
    if (after - first >= 2 && *first == '"' && !memchr(first + 1, '"', after - first - 2) &&
        after[-1] == '"')
        return between(first + 1, after - 1);
    return between(first, after);
}

bool vx_text_holds(struct vx_bytes text, const char *keyword)
{
    size_t length = strlen(keyword);
    for (size_t i = 0; i + length <= text.size; i++)
        if (vx_word_is((struct vx_bytes){text.data + i, length}, keyword))
            return true;
    return false;
}

bool vx_scan_rare_number(struct vx_scanner *scanner, double *out)
{
    char plain[96];
    size_t length = 0;
    struct vx_scanner ahead = *scanner;
    if (vx_bytes_start_with(vx_scanner_rest(&ahead), TYPESET_MINUS)) {
        plain[length++] = '-';
        ahead.at += strlen(TYPESET_MINUS);
    }
    for (; ahead.at < ahead.end && !vx_is_space(*ahead.at); ahead.at++) {
        bool in_special = length && plain[length - 1] == '.'; /* 1.#INF */
        if ((*ahead.at == '#' && !in_special) || vx_scan_rare_blank(&ahead))
            break;
        if (length == sizeof plain)
            return false;
        plain[length++] = *ahead.at;
    }
    if (length && plain[length - 1] == ',')
        length--;
    if (vx_scan_local_double(plain, plain + length, out) != plain + length)
        return false;
    *scanner = ahead;
    return true;
}

uint32_t vx_scanner_line(const struct vx_scanner *scanner)
{
    const char *at = scanner->at;
    if (at == scanner->end) /* the last line that holds anything */
        while (at > scanner->start && vx_is_space(at[-1]))
            at--;
    return vx_text_line(between(scanner->start, scanner->end), (size_t)(at - scanner->start));
}

bool vx_scanner_is_one_line(const struct vx_scanner *scanner)
{
    for (const char *at = scanner->start; at < scanner->end; at++)
        if (vx_is_line_end(*at))
            return false;
    return true;
}

bool vx_scan_require_lines(const struct vx_scanner *scanner)
{
    return !vx_scanner_is_one_line(scanner) ||
           vx_fail_on_line(scanner->ctx, VX_E_BAD_MODEL, 1,
                           "the %s file has no line ends; " VX_CURL_ADVICE, scanner->format);
}

void vx_scan_record_failure(const struct vx_scanner *scanner, enum vx_code code, const char *format,
                            ...)
{
    if (!vx_scan_require_lines(scanner))
        return;
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    uint32_t line = vx_scanner_line(scanner);
    vx_record_failure(scanner->ctx, code, NULL, line, "line %u of the %s file: %s", line,
                      scanner->format, cause);
}

void vx_scan_record_expected(struct vx_scanner *scanner, const char *what)
{
    struct vx_bytes word = vx_scan_word(scanner);
    struct vx_scanner ahead = *scanner;
    if (word.size)
        vx_scan_record_failure(scanner, VX_E_BAD_MODEL,
                               "expected %s, but found \"%.*s\"; correct it, or export the model "
                               "again",
                               what, VX_QUOTE(word));
    else if (vx_scan_onward(&ahead))
        vx_scan_record_failure(scanner, VX_E_BAD_MODEL,
                               "expected %s, but the line ends; complete it, or export the model "
                               "again",
                               what);
    else
        vx_scan_record_failure(scanner, VX_E_BAD_MODEL,
                               "expected %s, but the file is cut off there; send all of it", what);
}
