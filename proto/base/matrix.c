#include "proto/base/matrix.h"

#include <math.h>
#include <string.h>

const struct vx_matrix vx_identity = {{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}};

struct vx_matrix vx_matrix_multiply(const struct vx_matrix *a, const struct vx_matrix *b)
{
    struct vx_matrix product = {{0}};
    for (int column = 0; column < 4; column++)
        for (int k = 0; k < 4; k++)
            for (int row = 0; row < 4; row++)
                product.m[column * 4 + row] += a->m[k * 4 + row] * b->m[column * 4 + k];
    return product;
}

struct vx_matrix vx_matrix_compose(const double translation[3], const double rotation[4],
                                   const double scale[3])
{
    double x = rotation[0], y = rotation[1], z = rotation[2], w = rotation[3];
    double norm = x * x + y * y + z * z + w * w;
    double s = norm > 0 ? 2 / norm : 0;
    double axes[3][3] = {{1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)},
                         {s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)},
                         {s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)}};
    struct vx_matrix matrix = vx_matrix_translation(translation);
    for (int column = 0; column < 3; column++)
        for (int row = 0; row < 3; row++)
            matrix.m[column * 4 + row] = axes[column][row] * scale[column];
    return matrix;
}

struct vx_matrix vx_matrix_translation(const double offset[3])
{
    struct vx_matrix matrix = vx_identity;
    memcpy(&matrix.m[12], offset, 3 * sizeof *offset);
    return matrix;
}

void vx_matrix_apply(const struct vx_matrix *matrix, const double point[3], double out[3])
{
    const double *m = matrix->m;
    double x = point[0], y = point[1], z = point[2];
    for (int row = 0; row < 3; row++)
        out[row] = m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row];
}

static double cofactor(const struct vx_matrix *matrix, int column, int row)
{
    const double *a = &matrix->m[(column + 1) % 3 * 4], *b = &matrix->m[(column + 2) % 3 * 4];
    return a[(row + 1) % 3] * b[(row + 2) % 3] - a[(row + 2) % 3] * b[(row + 1) % 3];
}

double vx_matrix_determinant(const struct vx_matrix *matrix)
{
    double sum = 0;
    for (int row = 0; row < 3; row++)
        sum += matrix->m[row] * cofactor(matrix, 0, row);
    return sum;
}

void vx_matrix_for_normals(const struct vx_matrix *matrix, float out[9])
{
    double cofactors[9], largest = 0;
    for (int i = 0; i < 9; i++) {
        cofactors[i] = cofactor(matrix, i / 3, i % 3);
        largest = fmax(largest, fabs(cofactors[i]));
    }
    double divisor = copysign(largest > 0 ? largest : 1, vx_matrix_determinant(matrix));
    for (int i = 0; i < 9; i++)
        out[i] = (float)(cofactors[i] / divisor);
}

bool vx_matrix_is_finite(const struct vx_matrix *matrix)
{
    for (int i = 0; i < 16; i++)
        if (!isfinite(matrix->m[i]))
            return false;
    return true;
}

void vx_matrix_about(const struct vx_matrix *matrix, const float origin[3], float out[16])
{
    const double *m = matrix->m;
    for (int i = 0; i < 12; i++)
        out[i] = (float)m[i];
    for (int row = 0; row < 4; row++)
        out[12 + row] = (float)(m[row] * origin[0] + m[4 + row] * origin[1] +
                                m[8 + row] * origin[2] + m[12 + row]);
}
