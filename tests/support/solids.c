#include "tests/support/solids.h"

#include "tests/support/context.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct text {
    char *data;
    size_t size;
    FILE *file;
};

static FILE *begin(struct text *text)
{
    text->file = open_memstream(&text->data, &text->size);
    cr_assert_not_null(text->file);
    return text->file;
}

static struct vx_bytes end(struct text *text)
{
    fclose(text->file);
    struct vx_bytes copy = vx_test_copy(vx_test_ctx(), text->data, text->size);
    free(text->data);
    return copy;
}

struct vx_bytes vx_test_box(double x, double y, double z, bool colored)
{
    struct text text;
    FILE *file = begin(&text);
    for (int face = 0; face < 6; face++) {
        int axis = face / 2, high = face % 2;
        for (int corner = 0; corner < 4; corner++) {
            int at[3];
            at[axis] = high;
            at[(axis + 2 - high) % 3] = corner == 1 || corner == 2;
            at[(axis + 1 + high) % 3] = corner >= 2;
            fprintf(file, "v %g %g %g", at[0] * x, at[1] * y, at[2] * z);
            for (int channel = 0; colored && channel < 3; channel++)
                fprintf(file, " %d", (channel == axis) == high);
            fputc('\n', file);
        }
        fputs("f -4 -3 -2 -1\n", file);
    }
    return end(&text);
}

struct vx_bytes vx_test_ring(unsigned segments, enum vx_test_flaw flaw, bool colored)
{
    struct text text;
    FILE *file = begin(&text);
    for (unsigned i = 0; i < segments * segments; i++) {
        unsigned row = i / segments, column = i % segments;
        double u = 2 * M_PI * row / segments, v = 2 * M_PI * column / segments;
        double thickness = 0.7 + 0.15 * sin(5 * u), radius = 2 + thickness * cos(v);
        fprintf(file, "v %.6f %.6f %.6f", radius * cos(u), thickness * sin(v) + 0.8 * sin(2 * u),
                radius * sin(u));
        if (colored)
            fprintf(file, " %.3f %.3f 0.5", 0.5 + 0.5 * sin(u), 0.5 + 0.5 * cos(v));
        fputc('\n', file);
    }
    uint64_t seed = 1;
    for (unsigned i = 0; i < segments * segments; i++) {
        unsigned row = i / segments * segments, next_row = (row + segments) % (segments * segments);
        unsigned column = i % segments + 1, next_column = column % segments + 1;
        bool chosen = vx_test_below(&seed, 3) == 0;
        bool turned = flaw == VX_INSIDE_OUT || (flaw == VX_MIXED_WINDING && chosen);
        unsigned along = row + next_column, across = next_row + column;
        if (flaw != VX_HOLES || !chosen)
            fprintf(file, "f %u %u %u %u\n", row + column, turned ? across : along,
                    next_row + next_column, turned ? along : across);
    }
    return end(&text);
}

struct vx_bytes vx_test_cylinder(unsigned sides)
{
    struct text text;
    FILE *file = begin(&text);
    fputs("v 0 0 0\nv 0 2 0\n", file);
    for (unsigned i = 0; i < 2 * sides; i++) {
        unsigned step = i / 2;
        fprintf(file, "v %.7f %u %.7f\n", sin(2 * M_PI * step / sides), i % 2 * 2,
                cos(2 * M_PI * step / sides));
    }
    for (unsigned i = 0; i < sides; i++) {
        unsigned here = 3 + 2 * i, next = 3 + 2 * ((i + 1) % sides);
        fprintf(file, "f %u %u %u %u\nf 1 %u %u\nf 2 %u %u\n", here, next, next + 1, here + 1, next,
                here, here + 1, next + 1);
    }
    return end(&text);
}

struct vx_bytes vx_test_shards(uint64_t *seed, unsigned count)
{
    struct text text;
    FILE *file = begin(&text);
    double scale = pow(10, vx_test_between(seed, -6, 6)), size[3], place[3];
    for (int axis = 0; axis < 3; axis++) {
        size[axis] = scale * vx_test_between(seed, 0.3, 3);
        place[axis] = scale * vx_test_between(seed, -20, 20);
    }
    for (unsigned vertex = 0; vertex < 3 * count; vertex++) {
        fputc('v', file);
        for (int axis = 0; axis < 3; axis++)
            fprintf(file, " %.9g", place[axis] + size[axis] * vx_test_between(seed, 0, 1));
        fputs(vertex % 3 == 2 ? "\nf -3 -2 -1\n" : "\n", file);
    }
    return end(&text);
}
