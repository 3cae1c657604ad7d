/* How the kernel reads a part: its vertices, in whatever layout, become arrays by component. */
#pragma once

#include "core/raster/kernel.h"
#include "core/raster/lanes.h"

/* Triangles are staged this many at once, so that their scalar stores have landed by the time that
 * vectors load them. */
enum { STAGED = 64 };

/* Three numbers at each corner. */
struct staged {
    float values[3][3][STAGED];
};

/* Where the three numbers of each vertex, or each corner, are. */
struct channel {
    const uint8_t *bytes;
    size_t stride;
    struct vx_format format;
    bool by_corner;
};

/* One copy of one part. */
struct copy {
    const struct vx_part *part;
    float to_samples[16], to_view[16], normal_to_view[9];
    struct channel positions, normals, colors; /* the last two have no bytes if they do not vary */
    float color[3];
    uint32_t even_color; /* packed, for where it does not vary */
    bool keeps[2];       /* by winding */
};

static struct channel channel_of(const struct vx_raster *raster, const struct vx_draw *draw,
                                 const struct vx_attribute *attribute)
{
    return (struct channel){vx_range_bytes(raster->stage->scene, attribute->data) +
                                (size_t)draw->vertex_begin * attribute->stride,
                            attribute->stride, attribute->format, false};
}

static void choose_color(const struct vx_raster *raster, uint64_t index, struct copy *copy)
{
    const struct vx_draw *draw = copy->part->draw;
    const struct vx_attribute *attribute = vx_draw_attribute(draw, VX_COLOR);
    float tint[4] = {1, 1, 1, 1};
    if (vx_attribute_varies_by_vertex(attribute))
        copy->colors = channel_of(raster, draw, attribute);
    else if (attribute)
        vx_attribute_read(raster->stage->scene, attribute,
                          draw->first_instance + index % draw->instance_count, tint);
    for (int channel = 0; channel < 3; channel++)
        copy->color[channel] = copy->part->look.color[channel] * tint[channel];
}

static void choose_normals(const struct vx_raster *raster, const struct vx_matrix *to_view,
                           struct copy *copy)
{
    const struct vx_part *part = copy->part;
    if (part->look.normals == VX_NORMALS_FLAT)
        return;
    vx_matrix_for_normals(to_view, copy->normal_to_view);
    if (part->look.normals == VX_NORMALS_GIVEN)
        copy->normals = channel_of(raster, part->draw, vx_draw_attribute(part->draw, VX_NORMAL));
    else
        copy->normals = (struct channel){(const uint8_t *)part->normals, sizeof *part->normals,
                                         VX_FLOATS(3), true};
}

static struct copy copy_of(const struct vx_raster *raster, const struct vx_part *part,
                           uint64_t index)
{
    const struct vx_draw *draw = part->draw;
    struct copy copy = {
        .part = part,
        .positions = {part->geometry.positions, part->geometry.stride, VX_FLOATS(3), false}};
    struct vx_matrix placed = vx_draw_copy_matrix(raster->stage->scene, draw, index);
    struct vx_matrix to_view = vx_matrix_multiply(&raster->camera->view, &placed);
    struct vx_matrix to_samples = vx_matrix_multiply(&raster->to_samples, &to_view);
    vx_matrix_about(&to_view, part->cloud.centre, copy.to_view);
    vx_matrix_about(&to_samples, part->cloud.centre, copy.to_samples);

    if (!raster->numbers_shapes) {
        choose_normals(raster, &to_view, &copy);
        choose_color(raster, index, &copy);
    }

    /* With y running down, winding 0 has a positive area and looks clockwise. */
    bool clockwise =
        vx_draw_winds_clockwise(draw, vx_draw_placement(draw, index / draw->instance_count));
    for (int winding = 0; winding < 2; winding++)
        copy.keeps[winding] =
            raster->point_radius ||
            draw->cull != ((winding == 0) == clockwise ? VX_CULL_FRONT : VX_CULL_BACK);
    return copy;
}

enum reading { READ_FLOATS, READ_BYTES, READ_ANYTHING };

VX_INLINE void stage_as(enum reading reading, size_t corners, const struct channel *given,
                        const uint32_t *indices, size_t first, size_t count, struct staged *out)
{
    const struct channel channel = *given;
    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 3
        for (size_t k = 0; k < 3; k++) {
            size_t corner = corners * (first + i) + k % corners;
            const uint8_t *at =
                channel.bytes + (indices ? indices[corner] : corner) * channel.stride;
            float value[4];
            if (reading == READ_ANYTHING)
                vx_format_read(channel.format, at, value);
#pragma GCC unroll 3
            for (size_t axis = 0; axis < 3; axis++)
                out->values[k][axis][i] = reading == READ_FLOATS  ? vx_load_f32(at + 4 * axis)
                                          : reading == READ_BYTES ? at[axis] * (1 / 255.0f)
                                                                  : value[axis];
        }
    }
}

static void stage(const struct copy *copy, const struct channel *channel, size_t first,
                  size_t count, struct staged *out)
{
    const uint32_t *indices = channel->by_corner ? NULL : copy->part->geometry.indices;
    struct vx_format format = channel->format;
    bool plain = format.count >= 3 && !format.bgra;
    bool floating = plain && format.type == VX_FLOAT32;
    bool bytes = plain && format.type == VX_UINT8 && format.normalized;
    if (copy->part->geometry.corners == 1) /* a point stands at all three corners */
        stage_as(floating ? READ_FLOATS
                 : bytes  ? READ_BYTES
                          : READ_ANYTHING,
                 1, channel, indices, first, count, out);
    else if (floating && !indices)
        stage_as(READ_FLOATS, 3, channel, NULL, first, count, out);
    else if (floating)
        stage_as(READ_FLOATS, 3, channel, indices, first, count, out);
    else if (bytes)
        stage_as(READ_BYTES, 3, channel, indices, first, count, out);
    else
        stage_as(READ_ANYTHING, 3, channel, indices, first, count, out);
}
