/* Transforms in double precision, which cglm lacks: a model at survey coordinates has to be
 * brought to the camera before anything is narrowed to float. */
#pragma once

#include <stdbool.h>

/* Column-major, as in glTF and GL. */
struct vx_matrix {
    double m[16];
};

extern const struct vx_matrix vx_identity;

/* The transform that applies `b`, then `a`. */
struct vx_matrix vx_matrix_multiply(const struct vx_matrix *a, const struct vx_matrix *b);

/* Scales, rotates by the quaternion x y z w (normalised here), then translates. */
struct vx_matrix vx_matrix_compose(const double translation[3], const double rotation[4],
                                   const double scale[3]);

struct vx_matrix vx_matrix_translation(const double offset[3]);

/* Ignores the bottom row. `out` may be `point`. */
void vx_matrix_apply(const struct vx_matrix *matrix, const double point[3], double out[3]);

/* Of the upper 3×3; negative for a mirror. */
double vx_matrix_determinant(const struct vx_matrix *matrix);

/* The column-major 3×3 that carries normals: the inverse transpose, scaled so that its largest
 * entry is 1. It exists for flattening transforms too. */
void vx_matrix_for_normals(const struct vx_matrix *matrix, float out[9]);

bool vx_matrix_is_finite(const struct vx_matrix *matrix);

/* The matrix for points from which `origin` has been subtracted, narrowed to float. */
void vx_matrix_about(const struct vx_matrix *matrix, const float origin[3], float out[16]);
