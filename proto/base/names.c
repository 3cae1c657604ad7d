#include "proto/base/names.h"

#include "proto/base/bytes.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <strings.h>

enum { LONGEST_WORD = 40 };

int vx_name_index(const char *const *names, const char *word)
{
    for (int i = 0; names[i]; i++)
        if (strcasecmp(names[i], word) == 0)
            return i;
    return -1;
}

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours, over the start of each word. */
static unsigned edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, LONGEST_WORD), columns = strnlen(b, LONGEST_WORD);
    unsigned cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (unsigned)(i + j);
                continue;
            }
            unsigned best = VX_MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = VX_MIN(best, cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                best = VX_MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[rows][columns];
}

/* "bg" abbreviates "background": it starts alike, and its letters follow in order. */
static bool abbreviates(const char *word, const char *name)
{
    if (!alike(*word, *name))
        return false;
    for (; *word && *name; name++)
        word += alike(*word, *name);
    return !*word;
}

const char *vx_nearest_name(const char *const *names, const char *word)
{
    const char *nearest = NULL;
    unsigned least = UINT_MAX;
    for (; *names; names++) {
        unsigned distance = edit_distance(word, *names);
        /* Part of a name is a better lead than two slips, and a worse one than one. */
        bool related = abbreviates(word, *names) ||
                       (strlen(word) > 3 && strcasestr(*names, word)) ||
                       (strlen(*names) > 3 && strcasestr(word, *names));
        unsigned score = (related ? VX_MIN(2 * distance, 3) : 2 * distance) * 64 + distance;
        if (score < least) {
            least = score;
            nearest = *names;
        }
    }
    return nearest;
}

struct vx_name_list vx_list_names(const char *const *names)
{
    struct vx_name_list list = {""};
    for (size_t i = 0, length = 0; names[i] && length < sizeof list.text; i++) {
        const char *joint = i == 0 ? "" : names[i + 1] ? ", " : " or ";
        length += (size_t)snprintf(list.text + length, sizeof list.text - length, "%s%s", joint,
                                   names[i]);
    }
    return list;
}
