#include "proto/model/skinning.h"

#include <cglm/vec3.h>

bool vx_skeleton_add(struct vx_ctx *ctx, struct vx_skeleton *skeleton,
                     const struct vx_matrix *world, const struct vx_matrix *unbind)
{
    struct vx_matrix matrix = vx_matrix_multiply(world, unbind);
    if (!skeleton->joints.count)
        skeleton->origin =
            vx_matrix_is_finite(&matrix) ? vx_matrix_translation(&matrix.m[12]) : vx_identity;
    struct vx_joint joint;
    for (int row = 0; row < 3; row++) {
        matrix.m[12 + row] -= skeleton->origin.m[12 + row];
        for (int column = 0; column < 4; column++)
            joint.columns[column][row] = (float)matrix.m[column * 4 + row];
    }
    return vx_list_push(ctx, &skeleton->joints, joint);
}

static void transform(vec3 columns[3], vec3 vector)
{
    vec3 sum = {0, 0, 0};
    for (int i = 0; i < 3; i++)
        glm_vec3_muladds(columns[i], vector[i], sum);
    glm_vec3_copy(sum, vector);
}

void vx_pose_vertex(struct vx_posed_mesh *mesh, size_t vertex, const struct vx_skeleton *skeleton,
                    const struct vx_blend_of_joints *blend)
{
    bool weighted = blend->weight > 0;
    struct vx_joint joint = weighted ? blend->sum : skeleton->joints.items[0];
    vec3 *columns = joint.columns, cofactors[3];
    for (int i = 0; weighted && i < 4; i++)
        glm_vec3_divs(columns[i], blend->weight, columns[i]);
    for (int i = 0; i < 3; i++)
        glm_vec3_cross(columns[(i + 1) % 3], columns[(i + 2) % 3], cofactors[i]);
    int sign = glm_vec3_dot(columns[0], cofactors[0]) < 0 ? -1 : 1;
    mesh->handedness += sign;

    float *position = mesh->positions + 3 * vertex;
    transform(columns, position);
    glm_vec3_add(position, columns[3], position);
    if (mesh->normals) {
        float *normal = mesh->normals + 3 * vertex;
        transform(cofactors, normal);
        glm_vec3_scale_as(normal, (float)sign, normal);
    }
}
