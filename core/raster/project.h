/* The kernel's first step: triangles become shapes, a vector of them at a time. */
#pragma once

#include "core/raster/light.h"
#include "core/raster/mesh.h"

struct triple {
    floats x, y, z;
};

VX_INLINE struct triple load_corner(const struct staged *staged, int corner, size_t at)
{
    const float(*values)[STAGED] = staged->values[corner];
    return (struct triple){*(const floats *)&values[0][at], *(const floats *)&values[1][at],
                           *(const floats *)&values[2][at]};
}

VX_INLINE struct triple minus(struct triple a, struct triple b)
{
    return (struct triple){a.x - b.x, a.y - b.y, a.z - b.z};
}

VX_INLINE struct triple everywhere(float x, float y, float z)
{
    return (struct triple){all_floats(x), all_floats(y), all_floats(z)};
}

VX_INLINE floats dot(struct triple a, struct triple b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* One row of a column-major matrix whose columns are `height` long, without its translation. */
VX_INLINE floats row_times(const float *row, size_t height, struct triple vector)
{
    return vector.x * row[0] + vector.y * row[height] + vector.z * row[2 * height];
}

VX_INLINE struct triple turn(const float *matrix, size_t height, struct triple vector)
{
    return (struct triple){row_times(matrix, height, vector), row_times(matrix + 1, height, vector),
                           row_times(matrix + 2, height, vector)};
}

/* A vector of triangles on their way to being shapes. */
struct group {
    struct triple local[3]; /* from the centre of the part */
    ints x[3], y[3];
    floats nearness[3];
    ints left, right, top, bottom;
    ints winding; /* -1 where the area is negative */
    ints color;
    words corner_colors[3], corner_normals[3];
};

/* Of the triangles with a single sample in their box, those that miss it. Their products fit. */
VX_INLINE ints miss_their_sample(const struct group *group, int32_t doubt)
{
    words x[3], y[3];
    ints positive = {0}, negative = {0};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        x[k] = (words)(group->x[k] - (group->left << VX_SUBSAMPLE_BITS));
        y[k] = (words)(group->y[k] - (group->top << VX_SUBSAMPLE_BITS));
    }
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        ints side = (ints)(x[k] * y[(k + 1) % 3] - y[k] * x[(k + 1) % 3]);
        ints margin = (ints)(((words)magnitude((ints)(x[k] - x[(k + 1) % 3])) +
                              (words)magnitude((ints)(y[k] - y[(k + 1) % 3]))) *
                             (uint32_t)doubt);
        positive |= side > margin;
        negative |= side < -margin;
    }
    return positive & negative & (group->left == group->right) & (group->top == group->bottom);
}

/* Returns the lanes that may cover a sample. */
VX_INLINE unsigned place(const struct vx_raster *raster, const struct copy *copy,
                         struct group *group)
{
    /* The camera keeps all but rounding errors and NaNs inside; those must not reach the integers.
     */
    const float unit = 1 << VX_SUBSAMPLE_BITS, slack = 4 * unit;
    const float *matrix = copy->to_samples;
    ints valid = all_ints(-1);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        struct triple at = turn(matrix, 4, group->local[k]);
        floats inverse = 1 / (row_times(matrix + 3, 4, group->local[k]) + matrix[15]);
        floats x = (at.x + matrix[12]) * inverse + slack, y = (at.y + matrix[13]) * inverse + slack;
        valid &= (x > 0) & (x < raster->width * unit + 2 * slack) & (y > 0) &
                 (y < raster->height * unit + 2 * slack);
        group->x[k] = to_ints((floats)((ints)(x + 0.5f) & valid)) - (int32_t)slack;
        group->y[k] = to_ints((floats)((ints)(y + 0.5f) & valid)) - (int32_t)slack;
        group->nearness[k] = (at.z + matrix[14]) * inverse;
    }
    /* How far, in 256ths of a sample, GL may place a corner from where it is here. */
    const int32_t doubt = raster->numbers_shapes ? 2 : 0;
    const int32_t reach = doubt + raster->point_radius;
    const int32_t round_up = (1 << VX_SUBSAMPLE_BITS) - 1 - reach;
    const ints *x = group->x, *y = group->y;
    group->left =
        most((least(x[0], least(x[1], x[2])) + round_up) >> VX_SUBSAMPLE_BITS, all_ints(0));
    group->top =
        most((least(y[0], least(y[1], y[2])) + round_up) >> VX_SUBSAMPLE_BITS, all_ints(0));
    group->right = least((most(x[0], most(x[1], x[2])) + reach) >> VX_SUBSAMPLE_BITS,
                         all_ints(raster->width - 1));
    group->bottom = least((most(y[0], most(y[1], y[2])) + reach) >> VX_SUBSAMPLE_BITS,
                          all_ints(raster->height - 1));
    /* Floats round this only for long triangles, and mistake its sign only for slivers of no width.
     */
    group->winding = to_floats(x[1] - x[0]) * to_floats(y[2] - y[0]) <
                     to_floats(y[1] - y[0]) * to_floats(x[2] - x[0]);
    valid &= choose(group->winding, all_ints(-copy->keeps[1]), all_ints(-copy->keeps[0]));
    return signs(valid & (group->left <= group->right) & (group->top <= group->bottom) &
                 ~miss_their_sample(group, doubt));
}

/* Turned towards the eye, and of any length. */
VX_INLINE struct triple face_normal(const struct vx_raster *raster, const struct copy *copy,
                                    const struct group *group)
{
    const float *matrix = copy->to_view;
    const double *eye = raster->camera->eye;
    struct triple a = turn(matrix, 4, minus(group->local[1], group->local[0]));
    struct triple b = turn(matrix, 4, minus(group->local[2], group->local[0]));
    struct triple normal = {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    floats facing = normal.z;
    if (raster->camera->perspective)
        facing = dot(
            normal, minus(everywhere(eye[0] - matrix[12], eye[1] - matrix[13], eye[2] - matrix[14]),
                          turn(matrix, 4, group->local[0])));
    floats sign = choose_floats(facing < 0, all_floats(-1), all_floats(1));
    return (struct triple){normal.x * sign, normal.y * sign, normal.z * sign};
}

/* The normal or its opposite; the face's own where it has no length. */
VX_INLINE struct triple on_side_of(struct triple face, struct triple normal)
{
    ints usable = dot(normal, normal) > 0, sign = (dot(normal, face) < 0) & INT32_MIN;
    return (struct triple){choose_floats(usable, (floats)((ints)normal.x ^ sign), face.x),
                           choose_floats(usable, (floats)((ints)normal.y ^ sign), face.y),
                           choose_floats(usable, (floats)((ints)normal.z ^ sign), face.z)};
}

VX_INLINE words pack_normal(struct triple normal)
{
    const float middle = VX_NORMAL_MASK / 2.0f;
    floats scale = middle / square_root(dot(normal, normal) + 1e-36f);
    return (words)(clamp_to_ints(normal.x * scale + (middle + 0.5f), VX_NORMAL_MASK) |
                   clamp_to_ints(normal.y * scale + (middle + 0.5f), VX_NORMAL_MASK)
                       << VX_NORMAL_BITS |
                   clamp_to_ints(normal.z * scale + (middle + 0.5f), VX_NORMAL_MASK)
                       << 2 * VX_NORMAL_BITS);
}

/* With the fragment shader's `legible` applied. */
VX_INLINE words pack_color(const struct copy *copy, struct triple tint)
{
    const struct vx_look *look = &copy->part->look;
    floats red = tint.x * copy->color[0], green = tint.y * copy->color[1],
           blue = tint.z * copy->color[2];
    floats lowest = choose_floats(red < green, red, green);
    lowest = choose_floats(lowest < blue, lowest, blue);
    floats scale = 255 * (1 - look->lift - look->dimming * lowest * lowest * lowest);
    float lift = 255 * look->lift + 0.5f;
    return (words)(clamp_to_ints(red * scale + lift, 255) |
                   clamp_to_ints(green * scale + lift, 255) << 8 |
                   clamp_to_ints(blue * scale + lift, 255) << 16);
}

/* Finishes the colour of the triangles that have only one, and gives the others their paint. */
VX_INLINE void light(const struct vx_raster *raster, const struct copy *copy,
                     const struct staged *normals, const struct staged *colors, size_t at,
                     struct group *group)
{
    const uint16_t *table = raster->stage->renderer->studio_table;
    struct triple face = face_normal(raster, copy, group), normal = face;
    words even = (words)all_ints((int32_t)copy->even_color);
    if (!copy->normals.bytes && !copy->colors.bytes) {
        group->color = apply_light(table, even, face.x, face.y, face.z);
        return;
    }
    words *corner_normals = group->corner_normals, *corner_colors = group->corner_colors;
    words differences = {0};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        if (copy->normals.bytes)
            normal = on_side_of(face, turn(copy->normal_to_view, 3, load_corner(normals, k, at)));
        corner_normals[k] = k && !copy->normals.bytes ? corner_normals[0] : pack_normal(normal);
        corner_colors[k] = copy->colors.bytes ? pack_color(copy, load_corner(colors, k, at)) : even;
        differences |=
            (corner_colors[k] ^ corner_colors[0]) | (corner_normals[k] ^ corner_normals[0]);
    }
    group->color =
        apply_light(table, corner_colors[0], normal.x, normal.y, normal.z) & (differences == 0);
}

/* As the fragment shader colours a point: plain, lit by its normal, or faded with distance. */
VX_INLINE void light_points(const struct vx_raster *raster, const struct copy *copy,
                            const struct staged *normals, const struct staged *colors, size_t at,
                            struct group *group)
{
    words color = copy->colors.bytes ? pack_color(copy, load_corner(colors, 0, at))
                                     : (words)all_ints((int32_t)copy->even_color);
    if (copy->normals.bytes) {
        struct triple normal = on_side_of(
            everywhere(0, 0, 1), turn(copy->normal_to_view, 3, load_corner(normals, 0, at)));
        color = (words)apply_light(raster->stage->renderer->studio_table, color, normal.x, normal.y,
                                   normal.z);
    } else if (copy->part->look.lighting == VX_LIGHT_FADED) {
        float near = (float)raster->camera->near_z, far = (float)raster->camera->far_z;
        floats z = row_times(copy->to_view + 2, 4, group->local[0]) + copy->to_view[14];
        floats fade = 1.1f - 0.6f * (near - z) / (near - far);
        ints faded = {0};
        for (int shift = 0; shift < 24; shift += 8)
            faded |= clamp_to_ints(to_floats((ints)(color >> shift & 255)) * fade + 0.5f, 255)
                     << shift;
        color = (words)faded;
    }
    group->color = (ints)(color | 0xff000000u);
}

/* Writes the chosen lanes out, one shape each. */
VX_INLINE void keep(const struct group *group, unsigned lanes, struct vx_batch *batch)
{
    const ints columns = group->left | group->right << 16, rows = group->top | group->bottom << 16;
    struct vx_shape *shapes = batch->shapes;
    uint8_t *windings = batch->windings;
    size_t place = batch->count;
    for (; lanes; lanes &= lanes - 1, place++) {
        int lane = __builtin_ctz(lanes);
        struct vx_shape *shape = &shapes[place];
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            shape->x[k] = group->x[k][lane];
            shape->y[k] = group->y[k][lane];
            shape->nearness[k] = group->nearness[k][lane];
        }
        shape->color = (uint32_t)group->color[lane];
        memcpy(&shape->left, (const int32_t[]){columns[lane], rows[lane]}, 2 * sizeof(int32_t));
        windings[place] = group->winding[lane] & 1;
        for (int k = 0; !group->color[lane] && k < 3; k++) {
            batch->paints[place].color[k] = group->corner_colors[k][lane];
            batch->paints[place].normal[k] = group->corner_normals[k][lane];
        }
    }
    batch->count = place;
}

struct staging {
    struct staged positions, normals, colors;
};

static void project_staged(const struct vx_raster *raster, const struct copy *copy,
                           const struct staging *staging, uint32_t first_number, size_t count,
                           struct vx_batch *batch)
{
    const float *centre = copy->part->cloud.centre;
    for (size_t at = 0; at < count; at += LANES) {
        struct group group;
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            group.local[k] = minus(load_corner(&staging->positions, k, at),
                                   everywhere(centre[0], centre[1], centre[2]));
        unsigned lanes = place(raster, copy, &group) & ((1u << VX_MIN(count - at, LANES)) - 1);
        if (!lanes)
            continue;
        if (raster->numbers_shapes)
            group.color = LANE_NUMBERS + (int32_t)(first_number + at + 1);
        else if (raster->point_radius)
            light_points(raster, copy, &staging->normals, &staging->colors, at, &group);
        else
            light(raster, copy, &staging->normals, &staging->colors, at, &group);
        keep(&group, lanes, batch);
    }
}

static size_t part_at(const struct vx_raster *raster, uint64_t triangle)
{
    size_t low = 0, high = raster->stage->scene->draws.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(raster->part_starts[middle] <= triangle ? &low : &high) = middle;
    }
    return low;
}

static void project(const struct vx_raster *raster, uint64_t next, uint64_t end,
                    struct vx_batch *batch)
{
    struct staging staging = {0};
    while (next < end) {
        size_t index = part_at(raster, next);
        const struct vx_part *part = &raster->stage->parts[index];
        uint64_t within = next - raster->part_starts[index];
        size_t triangles = part->geometry.index_count / part->geometry.corners,
               first = within % triangles;
        size_t last = VX_MIN(triangles, first + (end - next));
        uint64_t copy_start = next - first;
        next += last - first;

        struct copy copy = copy_of(raster, part, within / triangles);
        copy.even_color = pack_color(&copy, everywhere(1, 1, 1))[0];
        for (; first < last; first += STAGED) {
            size_t count = VX_MIN(last - first, STAGED);
            stage(&copy, &copy.positions, first, count, &staging.positions);
            if (copy.normals.bytes)
                stage(&copy, &copy.normals, first, count, &staging.normals);
            if (copy.colors.bytes)
                stage(&copy, &copy.colors, first, count, &staging.colors);
            project_staged(raster, &copy, &staging, (uint32_t)(copy_start + first), count, batch);
        }
    }
}
