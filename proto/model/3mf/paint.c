/* A code is a tree in hexadecimal digits, read from the last. A digit's low two bits tell how many
 * of the triangle's sides are halved. If any are, the pieces follow, one more than the sides. If
 * none, the high two bits are the filament, where 3 is to be added to the digits that follow, up
 * to the first below 15. */
#include "proto/model/3mf/paint.h"

#include "proto/base/number.h"
#include "proto/model/3mf/document.h"

enum { DEEPEST_SPLIT = 64 };

struct painting {
    const char *first, *at;
    double areas[VX_3MF_FILAMENTS + 1];
    uint32_t widest;
};

static int next_digit(struct painting *painting)
{
    return painting->at > painting->first ? vx_hex_digit(*--painting->at) : -1;
}

static bool read_filament(struct painting *painting, uint32_t filament, double area)
{
    for (int digit = filament == 3 ? 15 : 0; digit == 15; filament += (uint32_t)digit)
        if ((digit = next_digit(painting)) < 0 || filament + digit > VX_3MF_FILAMENTS)
            return false;
    painting->areas[filament] += area;
    if (painting->areas[filament] > painting->areas[painting->widest])
        painting->widest = filament;
    return true;
}

static bool read_piece(struct painting *painting, double area, unsigned depth)
{
    static const double shares[4][4] = {{0}, {.5, .5}, {.5, .25, .25}, {.25, .25, .25, .25}};
    int digit = next_digit(painting);
    if (digit < 0 || depth > DEEPEST_SPLIT)
        return false;
    int sides = digit & 3;
    if (!sides)
        return read_filament(painting, (uint32_t)digit >> 2, area);
    for (int piece = 0; piece <= sides; piece++)
        if (!read_piece(painting, area * shares[sides][piece], depth + 1))
            return false;
    return true;
}

uint32_t vx_3mf_painted_filament(const char *code, const char *end)
{
    struct painting painting = {.first = code, .at = end};
    return read_piece(&painting, 1, 0) ? painting.widest : 0;
}
