/* Words, numbers and lines of the text model formats. Nothing is read at or past `end`. */
#pragma once

#include "proto/base/context.h"
#include "proto/base/number.h"

struct vx_scanner {
    struct vx_ctx *ctx; /* NULL while a format is being recognised, when nothing may fail */
    const char *format; /* for messages: "STL" */
    const char *start, *at, *end;
};

/* Over text that is already decoded. */
struct vx_scanner vx_scanner_over(struct vx_ctx *ctx, const char *format, struct vx_bytes text);

/* Over a file in any encoding, less the padding that some writers leave at its end. */
bool vx_scanner_open(struct vx_ctx *ctx, const char *format, struct vx_bytes bytes,
                     struct vx_scanner *out);

static inline struct vx_bytes vx_scanner_rest(const struct vx_scanner *scanner)
{
    return (struct vx_bytes){(const uint8_t *)scanner->at, (size_t)(scanner->end - scanner->at)};
}

static inline bool vx_is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

/* Control characters count as spaces. */
static inline bool vx_is_space(char c)
{
    return (unsigned char)c <= ' ';
}

/* Steps over a line continuation, a no-break space or the byte-order mark of a joined file. */
bool vx_scan_rare_blank(struct vx_scanner *scanner);

/* Moves to the next word of this line; false if there is none before its end or a # comment. */
static inline bool vx_scan_more(struct vx_scanner *scanner)
{
    while (scanner->at < scanner->end) {
        char c = *scanner->at;
        if (vx_is_line_end(c) || c == '#')
            return false;
        if (vx_is_space(c))
            scanner->at++;
        else if ((c != '\\' && (unsigned char)c < 0x80) || !vx_scan_rare_blank(scanner))
            return true;
    }
    return false;
}

/* Moves past the end of this line. */
static inline void vx_scan_next_line(struct vx_scanner *scanner)
{
    const char *at = scanner->at;
    while (at < scanner->end && !vx_is_line_end(*at))
        at++;
    while (at < scanner->end && vx_is_line_end(*at))
        at++;
    scanner->at = at;
}

/* Moves to the next word of any line, past comments; false at the end of the text. */
static inline bool vx_scan_onward(struct vx_scanner *scanner)
{
    while (!vx_scan_more(scanner)) {
        if (scanner->at == scanner->end)
            return false;
        vx_scan_next_line(scanner);
    }
    return true;
}

/* The next word of this line; empty if there is none. */
static inline struct vx_bytes vx_scan_word(struct vx_scanner *scanner)
{
    bool more = vx_scan_more(scanner);
    const char *first = scanner->at, *at = first;
    while (more && at < scanner->end && !vx_is_space(*at))
        at++;
    scanner->at = at;
    return (struct vx_bytes){(const uint8_t *)first, (size_t)(at - first)};
}

/* The rest of this line, without the blanks and quotes around it: a name, which may hold a #. */
struct vx_bytes vx_scan_name(struct vx_scanner *scanner);

static inline uint8_t vx_lower_case(uint8_t c)
{
    return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
}

/* In any letter case; `keyword` is in lower case. */
static inline bool vx_word_is(struct vx_bytes word, const char *keyword)
{
    if (word.size != strlen(keyword))
        return false;
    for (size_t i = 0; i < word.size; i++)
        if (vx_lower_case(word.data[i]) != (uint8_t)keyword[i])
            return false;
    return true;
}

/* Likewise anywhere in the text. */
bool vx_text_holds(struct vx_bytes text, const char *keyword);

/* For a word with a decimal comma, a comma or comment after it, or a typeset minus. */
bool vx_scan_rare_number(struct vx_scanner *scanner, double *out);

/* Takes the next word of this line if it is a number. */
static inline bool vx_scan_try_number(struct vx_scanner *scanner, double *out)
{
    if (!vx_scan_more(scanner))
        return false;
    const char *after = vx_scan_double(scanner->at, scanner->end, out);
    if (!after || (after < scanner->end && !vx_is_space(*after)))
        return vx_scan_rare_number(scanner, out);
    scanner->at = after;
    return true;
}

/* Takes up to `most` numbers from this line, and says how many. */
static inline unsigned vx_scan_numbers(struct vx_scanner *scanner, double *out, unsigned most)
{
    unsigned count = 0;
    while (count < most && vx_scan_try_number(scanner, &out[count]))
        count++;
    return count;
}

/* The line, from 1, that the scanner is on. It counts from the start: not for use in a loop. */
uint32_t vx_scanner_line(const struct vx_scanner *scanner);

/* Whether the whole text is one line, as it is after `curl -d`. */
bool vx_scanner_is_one_line(const struct vx_scanner *scanner);

/* Fails the job on the scanner's line; for text without line ends, it blames `curl -d`. */
VX_PRINTF(3)
void vx_scan_record_failure(const struct vx_scanner *scanner, enum vx_code code, const char *format,
                            ...);
#define vx_scan_fail(scanner, code, ...) \
    (vx_scan_record_failure(scanner, code, __VA_ARGS__), vx_failed())

/* Fails, saying that `what` should come next, and what does. */
void vx_scan_record_expected(struct vx_scanner *scanner, const char *what);
#define vx_scan_expected(scanner, what) (vx_scan_record_expected(scanner, what), vx_failed())

/* Fails if the text is one line, for formats that cannot be read without line ends. */
bool vx_scan_require_lines(const struct vx_scanner *scanner);

/* For "%.*s": a word of the client's, cut to a length that suits a message. */
#define VX_QUOTE(word) (int)VX_MIN((word).size, 60), (const char *)(word).data

#define VX_CURL_ADVICE "send it with curl --data-binary, because curl -d drops line ends and zeros"
