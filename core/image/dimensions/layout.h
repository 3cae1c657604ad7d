/* Which edges of a projected box are measured, and where their lines and labels go. */
#pragma once

#include "core/image/dimensions.h"
#include "core/image/dimensions/point.h"

struct vx_label {
    char text[24]; /* Latin-1; empty when the picture has no room for it */
    struct vx_point corner, size;
};

struct vx_measure {
    struct vx_point corners[2]; /* of the box */
    struct vx_point ends[2];    /* of the measured line */
    struct vx_point outwards;   /* of length 1, square to the line */
    struct vx_label label;
};

/* Of a digit, in whole pixels. Every other length of a measure is a multiple of it. */
float vx_dimensions_text_height(uint32_t width, uint32_t height);

/* Returns how many measures there are. Labels lie within the picture and clear of each other. */
size_t vx_dimensions_lay_out(const struct vx_box_on_picture *box, uint32_t width, uint32_t height,
                             struct vx_measure measures[3]);
