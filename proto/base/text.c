#include "proto/base/text.h"

#include "proto/base/number.h"

enum { REPLACEMENT = 0xfffd, LONGEST_SEQUENCE = 4, SNIFFED_UNITS = 64 };

struct encoding {
    unsigned unit; /* bytes: 1, 2 or 4 */
    bool big_endian;
    size_t mark; /* bytes to drop */
};

static uint32_t unit_at(const uint8_t *at, struct encoding encoding)
{
    if (encoding.unit == 2)
        return encoding.big_endian ? __builtin_bswap16(vx_load_u16(at)) : vx_load_u16(at);
    return encoding.big_endian ? __builtin_bswap32(vx_load_u32(at)) : vx_load_u32(at);
}

/* Our formats all begin in ASCII, and are mostly ASCII even when a name or comment follows. */
static bool reads_as_text(struct vx_bytes bytes, struct encoding encoding)
{
    size_t units = VX_MIN(bytes.size / encoding.unit, (size_t)SNIFFED_UNITS), ascii = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t code = unit_at(bytes.data + i * encoding.unit, encoding);
        bool control = code < ' ' && (code < '\t' || code > '\r');
        if (control || code > 0x10ffff || (i == 0 && code >= 0x80))
            return false;
        ascii += code < 0x80;
    }
    return units >= 2 && ascii * 4 >= units;
}

static struct encoding detect(struct vx_bytes bytes)
{
    static const struct encoding wide[] = {
        {4, false, 4}, {4, true, 4}, {2, false, 2}, {2, true, 2}};
    for (size_t i = 0; i < VX_COUNT(wide); i++)
        if (bytes.size >= wide[i].unit && unit_at(bytes.data, wide[i]) == 0xfeff)
            return wide[i];
    for (size_t i = 0; i < VX_COUNT(wide); i++)
        if (reads_as_text(bytes, wide[i]))
            return (struct encoding){wide[i].unit, wide[i].big_endian, 0};
    /* A file that was saved twice can have two marks. */
    size_t mark = 0;
    while (bytes.size - mark >= 3 && memcmp(bytes.data + mark, "\xef\xbb\xbf", 3) == 0)
        mark += 3;
    return (struct encoding){1, false, mark};
}

/* Returns the length; a NULL `out` only measures. */
static size_t put_utf8(uint8_t *out, uint32_t code)
{
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    if (out) {
        for (size_t i = length - 1; i > 0; i--, code >>= 6)
            out[i] = (uint8_t)(0x80 | (code & 0x3f));
        out[0] = (uint8_t)(length == 1 ? code : 0xff00u >> length | code);
    }
    return length;
}

/* Converts whole characters while they surely fit; a NULL `out` only measures. */
static size_t convert(struct vx_bytes bytes, struct encoding encoding, uint8_t *out,
                      size_t capacity)
{
    size_t written = 0, at = encoding.mark;
    while (bytes.size - at >= encoding.unit && capacity - written >= LONGEST_SEQUENCE) {
        uint32_t code = unit_at(bytes.data + at, encoding);
        at += encoding.unit;
        if (encoding.unit == 2 && code >> 10 == 0xd800 >> 10 && bytes.size - at >= 2) {
            uint32_t low = unit_at(bytes.data + at, encoding);
            if (low >> 10 == 0xdc00 >> 10) {
                code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
                at += 2;
            }
        }
        if (code > 0x10ffff || code >> 11 == 0xd800 >> 11)
            code = REPLACEMENT;
        written += put_utf8(out ? out + written : NULL, code);
    }
    return written;
}

static struct vx_bytes without_mark(struct vx_bytes bytes, struct encoding encoding)
{
    return encoding.mark ? (struct vx_bytes){bytes.data + encoding.mark, bytes.size - encoding.mark}
                         : bytes;
}

bool vx_text_decode(struct vx_ctx *ctx, struct vx_bytes bytes, struct vx_bytes *out)
{
    struct encoding encoding = detect(bytes);
    if (encoding.unit == 1) {
        *out = without_mark(bytes, encoding);
        return true;
    }
    size_t size = convert(bytes, encoding, NULL, SIZE_MAX);
    uint8_t *text = vx_alloc(ctx, size, 1);
    if (!text)
        return false;
    *out = (struct vx_bytes){text, convert(bytes, encoding, text, SIZE_MAX)};
    return true;
}

struct vx_bytes vx_text_peek(struct vx_bytes bytes, uint8_t *buffer, size_t capacity)
{
    struct encoding encoding = detect(bytes);
    if (encoding.unit > 1)
        return (struct vx_bytes){buffer, convert(bytes, encoding, buffer, capacity)};
    bytes = without_mark(bytes, encoding);
    size_t size = VX_MIN(bytes.size, capacity);
    return (struct vx_bytes){size ? memcpy(buffer, bytes.data, size) : buffer, size};
}

size_t vx_utf8_length(const uint8_t *at, size_t available)
{
    if (*at < 0x80)
        return 1;
    size_t length = *at >= 0xf0 ? 4 : *at >= 0xe0 ? 3 : 2;
    if (*at < 0xc0 || *at > 0xf4 || length > available)
        return 0;
    uint32_t code = *at & 0x7fu >> length;
    for (size_t i = 1; i < length; i++) {
        if (at[i] >> 6 != 2)
            return 0;
        code = code << 6 | (at[i] & 0x3f);
    }
    bool valid = put_utf8(NULL, code) == length && code <= 0x10ffff && code >> 11 != 0xd800 >> 11;
    return valid ? length : 0;
}

static bool is_utf8(struct vx_bytes text)
{
    for (size_t at = 0, length; at < text.size; at += length) {
        length = vx_utf8_length(text.data + at, text.size - at);
        if (!length)
            return false;
    }
    return true;
}

char *vx_text_name(struct vx_ctx *ctx, struct vx_bytes name)
{
    /* Where Windows-1252 differs from Latin-1: 0x80 to 0x9f. */
    static const uint16_t windows[32] = {
        0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};
    if (is_utf8(name))
        return vx_copy_text(ctx, name.data, name.size);
    uint8_t *copy = vx_alloc(ctx, vx_add(name.size, 1), 3);
    if (!copy)
        return NULL;
    size_t length = 0;
    for (size_t i = 0; i < name.size; i++) {
        uint8_t byte = name.data[i];
        length += put_utf8(copy + length, byte >> 5 == 0x80 >> 5 ? windows[byte - 0x80] : byte);
    }
    copy[length] = '\0';
    return (char *)copy;
}

uint32_t vx_text_line(struct vx_bytes text, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset && i < text.size; i++)
        line += text.data[i] == '\n' ||
                (text.data[i] == '\r' && (i + 1 == text.size || text.data[i + 1] != '\n'));
    return (uint32_t)VX_MIN(line, UINT32_MAX);
}

char *vx_text_unescape(struct vx_ctx *ctx, struct vx_bytes text, bool plus_is_space)
{
    char *copy = vx_copy_text(ctx, text.data, text.size);
    if (!copy)
        return NULL;
    size_t length = 0;
    for (size_t i = 0; i < text.size; i++) {
        char c = copy[i];
        int high = c == '%' ? vx_hex_digit(copy[i + 1]) : -1;
        int low = high >= 0 ? vx_hex_digit(copy[i + 2]) : -1;
        if (low >= 0 && (high || low)) {
            c = (char)(high << 4 | low);
            i += 2;
        } else if (c == '+' && plus_is_space) {
            c = ' ';
        }
        copy[length++] = c;
    }
    copy[length] = '\0';
    return copy;
}
