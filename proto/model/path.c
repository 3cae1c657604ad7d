#include "proto/model/path.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

void vx_path_normalize(char *path)
{
    size_t kept = 0;
    for (const char *part = path; *part;) {
        size_t length = strcspn(part, "/\\");
        const char *next = part + length + (part[length] != '\0');
        bool is_drive = length && part[length - 1] == ':' && !kept;
        if (length == 2 && part[0] == '.' && part[1] == '.') {
            while (kept && path[--kept] != '/')
                ;
        } else if (length && !is_drive && !(length == 1 && part[0] == '.')) {
            if (kept)
                path[kept++] = '/';
            memmove(path + kept, part, length);
            kept += length;
        }
        part = next;
    }
    path[kept] = '\0';
}

/* The character at `at` if it takes two bytes, else 0. */
static unsigned two_byte_character(const uint8_t *at)
{
    bool has_two = (at[0] & 0xe0) == 0xc0 && (at[1] & 0xc0) == 0x80;
    return has_two ? (at[0] & 0x1fu) << 6 | (at[1] & 0x3fu) : 0;
}

static unsigned lower_case(unsigned character)
{
    bool latin = character >= 0xc0 && character <= 0xde && character != 0xd7;
    bool greek = character >= 0x391 && character <= 0x3ab;
    bool cyrillic = character >= 0x410 && character <= 0x42f;
    if (latin || greek || cyrillic)
        return character + 0x20;
    return character >= 0x400 && character <= 0x40f ? character + 0x50 : character;
}

void vx_path_fold_case(char *path)
{
    for (uint8_t *at = (uint8_t *)path; *at; at++) {
        unsigned character = lower_case(two_byte_character(at));
        if (character) {
            *at++ = 0xc0 | character >> 6;
            *at = 0x80 | (character & 0x3f);
        } else if (*at >= 'A' && *at <= 'Z') {
            *at += 'a' - 'A';
        }
    }
}

void vx_path_keep_ascii(char *path)
{
    size_t kept = 0;
    bool after_ascii = false;
    for (const uint8_t *at = (const uint8_t *)path; *at; at++) {
        unsigned character = two_byte_character(at);
        if (after_ascii && character >= 0x300 && character <= 0x36f)
            kept--;
        after_ascii = *at < 0x80;
        if (after_ascii)
            path[kept++] = (char)*at;
    }
    path[kept] = '\0';
}

const char *vx_path_base(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *vx_path_extension(const char *path)
{
    const char *dot = strrchr(vx_path_base(path), '.');
    return dot ? dot + 1 : "";
}
