/* multipart/form-data (RFC 7578 and RFC 2046). The parts are borrowed from the body. */
#include "proto/base/base64.h"
#include "proto/base/text.h"
#include "proto/wire/wire.h"

#include <strings.h>

enum { LONGEST_BOUNDARY = 200, LONGEST_PREAMBLE = 4096, LONGEST_HEADERS = 16384 };

struct boundary {
    char delimiter[LONGEST_BOUNDARY + 3]; /* "\n--" and the boundary */
    size_t length;
    size_t first; /* the end of its first appearance */
};

static struct vx_bytes trim(struct vx_bytes text)
{
    text = vx_bytes_after_space(text);
    while (text.size && text.data[text.size - 1] <= ' ')
        text.size--;
    return text;
}

/* Takes a line off `text`, and returns it without the white space around it. */
static struct vx_bytes take_line(struct vx_bytes *text)
{
    const uint8_t *end = memchr(text->data, '\n', text->size);
    struct vx_bytes line = {text->data, end ? (size_t)(end - text->data) + 1 : text->size};
    *text = vx_bytes_after(*text, line.size);
    return trim(line);
}

/* Takes a header's value off `text`, up to the next semicolon that is not in quotes. */
static struct vx_bytes take_parameter(struct vx_bytes *text)
{
    size_t length = 0;
    for (bool quoted = false; length < text->size && (quoted || text->data[length] != ';');
         length++)
        quoted ^= text->data[length] == '"' && !(quoted && text->data[length - 1] == '\\');
    struct vx_bytes parameter = {text->data, length};
    *text = vx_bytes_after(*text, VX_MIN(length + 1, text->size));
    return trim(parameter);
}

/* `prefix` is the parameter's name and its "=". The value's data is NULL when there is none. */
static struct vx_bytes find_parameter(struct vx_bytes header, const char *prefix)
{
    while (header.size) {
        struct vx_bytes parameter = take_parameter(&header);
        if (!vx_bytes_start_like(parameter, prefix))
            continue;
        struct vx_bytes value = trim(vx_bytes_after(parameter, strlen(prefix)));
        if (value.size >= 2 && value.data[0] == '"' && value.data[value.size - 1] == '"')
            value = (struct vx_bytes){value.data + 1, value.size - 2};
        return value;
    }
    return (struct vx_bytes){0};
}

/* The first line that starts with two dashes gives the boundary, if Content-Type agrees with it
 * or a part's header follows. Only with Content-Type may a preamble come before it. */
static bool find_boundary(struct vx_bytes body, const char *content_type, struct boundary *out)
{
    struct vx_bytes stated = {0}, rest = {body.data, VX_MIN(body.size, (size_t)LONGEST_PREAMBLE)};
    if (content_type)
        stated = find_parameter(vx_bytes_of(content_type), "boundary=");
    while (rest.size) {
        struct vx_bytes line = take_line(&rest);
        if (line.size <= 2 || line.size > LONGEST_BOUNDARY + 2 ||
            !vx_bytes_start_like(line, "--")) {
            if (line.size && !stated.size)
                return false;
            continue;
        }
        bool agrees =
            stated.size == line.size - 2 && memcmp(stated.data, line.data + 2, stated.size) == 0;
        if (agrees || vx_bytes_start_like(rest, "Content-")) {
            out->delimiter[0] = '\n';
            memcpy(out->delimiter + 1, line.data, line.size);
            out->length = line.size + 1;
            out->first = (size_t)(line.data - body.data) + line.size;
            return true;
        }
    }
    return false;
}

bool vx_is_multipart(struct vx_bytes bytes, const char *content_type)
{
    struct boundary boundary;
    return find_boundary(bytes, content_type, &boundary);
}

/* The offset of the next delimiter that ends its line or the body; SIZE_MAX without one. */
static size_t find_delimiter(struct vx_bytes text, const struct boundary *boundary)
{
    for (struct vx_bytes rest = text;;) {
        const uint8_t *found = memmem(rest.data, rest.size, boundary->delimiter, boundary->length);
        if (!found)
            return SIZE_MAX;
        rest = vx_bytes_after(rest, (size_t)(found - rest.data) + boundary->length);
        if (vx_bytes_start_like(rest, "--") || (rest.size && rest.data[0] <= ' '))
            return (size_t)(found - text.data);
    }
}

static bool read_disposition(struct vx_ctx *ctx, struct vx_bytes header, struct vx_form_part *part)
{
    struct vx_bytes name = find_parameter(header, "name=");
    struct vx_bytes filename = find_parameter(header, "filename=");
    /* RFC 8187: charset'language'escaped text. */
    struct vx_bytes escaped = find_parameter(header, "filename*=");
    const uint8_t *quote = escaped.size ? memrchr(escaped.data, '\'', escaped.size) : NULL;
    if (quote) {
        const char *plain = vx_text_unescape(
            ctx, vx_bytes_after(escaped, (size_t)(quote + 1 - escaped.data)), false);
        if (!plain)
            return false;
        filename = vx_bytes_of(plain);
    }
    part->name = vx_text_name(ctx, name);
    part->filename = filename.size ? vx_text_name(ctx, filename) : NULL;
    return part->name && (part->filename || !filename.size);
}

/* The name of a file that has been unpacked loses its ".gz". */
static bool unpack_part(struct vx_ctx *ctx, struct vx_form_part *part)
{
    const uint8_t *packed = part->bytes.data;
    if (!vx_gunzip(ctx, &part->bytes))
        return false;
    const char *dot = part->filename ? strrchr(part->filename, '.') : NULL;
    if (part->bytes.data == packed || !dot || strcasecmp(dot, ".gz") != 0)
        return true;
    part->filename = vx_copy_text(ctx, part->filename, (size_t)(dot - part->filename));
    return part->filename != NULL;
}

static bool read_part(struct vx_ctx *ctx, struct vx_bytes text, struct vx_form_part *part)
{
    static const char disposition[] = "Content-Disposition:";
    *part = (struct vx_form_part){.name = "", .bytes = text};
    bool base64 = false;
    for (struct vx_bytes line; (line = take_line(&part->bytes)).size;) {
        if (text.size - part->bytes.size > LONGEST_HEADERS || !memchr(line.data, ':', line.size))
            return vx_fail(ctx, VX_E_BAD_SYNTAX,
                           "the headers of a part of the multipart body do not end; put an empty "
                           "line between them and its content");
        if (vx_bytes_start_like(line, disposition) &&
            !read_disposition(ctx, vx_bytes_after(line, strlen(disposition)), part))
            return false;
        if (vx_bytes_start_like(line, "Content-Transfer-Encoding:"))
            base64 =
                vx_bytes_start_like(vx_bytes_after(line, line.size - strlen("base64")), "base64");
    }
    return (!base64 || vx_base64_decode(ctx, part->bytes, VX_E_BAD_SYNTAX, NULL, &part->bytes)) &&
           unpack_part(ctx, part);
}

bool vx_split_multipart(struct vx_ctx *ctx, struct vx_bytes bytes, const char *content_type,
                        struct vx_form_parts *parts)
{
    struct boundary boundary;
    if (!find_boundary(bytes, content_type, &boundary))
        return vx_fail(ctx, VX_E_BAD_SYNTAX,
                       "the multipart body does not start with a boundary line; build it with "
                       "curl -F or an HTTP library");
    struct vx_bytes rest = vx_bytes_after(bytes, boundary.first);
    while (!vx_bytes_start_like(rest, "--")) {
        const uint8_t *line = rest.data;
        take_line(&rest);
        /* Where lines end in a bare LF, a CR before one belongs to the content. */
        bool crlf = rest.data - line >= 2 && rest.data[-2] == '\r';
        size_t end = find_delimiter(rest, &boundary);
        if (end == SIZE_MAX)
            return vx_fail(ctx, VX_E_BAD_SYNTAX,
                           "the multipart body ends inside part %zu, without its closing boundary; "
                           "it was cut off, so send it again",
                           parts->count + 1);
        struct vx_bytes text = {rest.data, end - (crlf && end && rest.data[end - 1] == '\r')};
        struct vx_form_part part;
        if (!vx_within(ctx, VX_LIMIT_ENTRIES, parts->count + 1, "parts") ||
            !read_part(ctx, text, &part) || !vx_list_push(ctx, parts, part))
            return false;
        rest = vx_bytes_after(rest, end + boundary.length);
    }
    return true;
}
