#include "proto/scene/validate.h"
#include "tests/support/mesh.h"

/* Wound outwards. Vertex n is at the bits of n. */
static const uint32_t cube[36] = {0, 2, 1, 1, 2, 3, 4, 5, 6, 5, 7, 6, 0, 1, 4, 1, 5, 4,
                                  2, 6, 3, 3, 6, 7, 0, 4, 2, 2, 4, 6, 1, 3, 5, 3, 7, 5};

/* Triangles [first, end) of a cube, of which those with their bit in `turned` wind inwards. A
 * ninth vertex, far off, is never used. */
static struct vx_draw *add_cube(struct vx_test_mesh *mesh, float corner, float side, size_t first,
                                size_t end, unsigned turned)
{
    struct vx_ctx *ctx = mesh->ctx;
    float *positions = vx_alloc(ctx, 27, sizeof *positions);
    uint32_t *indices = vx_alloc(ctx, 36, sizeof *indices);
    for (int i = 0; i < 27; i++)
        positions[i] = i < 24 ? corner + side * (float)(i / 3 >> i % 3 & 1) : 1000;
    for (int i = 0; i < 36; i++)
        indices[i] = cube[turned >> i / 3 & 1 ? i - i % 3 + 2 - i % 3 : i];
    struct vx_draw *draw = vx_scene_add_draw(ctx, &mesh->scene);
    struct vx_range range;
    vx_assert_ok(ctx, vx_scene_add_buffer(ctx, &mesh->scene, positions, 27 * 4, &range) &&
                          vx_draw_add_attribute(ctx, draw, VX_POSITION, VX_FLOATS(3), range, 12) &&
                          vx_scene_add_buffer(ctx, &mesh->scene, indices + 3 * first,
                                              12 * (end - first), &draw->indices));
    return draw;
}

static struct vx_measures check(struct vx_test_mesh *mesh, bool closed, double area, double volume)
{
    vx_assert_ok(mesh->ctx, vx_scene_validate(mesh->ctx, &mesh->scene) &&
                                vx_scene_measure(mesh->ctx, &mesh->scene, &mesh->measures));
    cr_assert_eq(mesh->measures.closed, closed);
    vx_assert_about(mesh->measures.area, area);
    if (closed)
        vx_assert_about(mesh->measures.volume, volume);
    return mesh->measures;
}

static struct vx_matrix placed(double x, double scale_x)
{
    return vx_matrix_compose((double[]){x, 0, 0}, (double[]){0, 0, 0, 1},
                             (double[]){scale_x, 1, 1});
}

Test(measure, the_reference_block)
{
    struct vx_measures block =
        vx_test_mesh_file(vx_read_stl, "tests/fixtures/awkward/clean.stl").measures;
    cr_assert(block.closed && block.triangles == 20 && block.area == 40);
    vx_assert_about(block.volume, 12);
    for (int axis = 0; axis < 3; axis++)
        cr_assert(block.min[axis] == 0 && block.max[axis] == 4 - axis);
}

Test(measure, any_mix_of_windings)
{
    for (unsigned turned = 0; turned < 1 << 12; turned += 13) {
        struct vx_test_mesh mesh = {.ctx = vx_test_ctx()};
        add_cube(&mesh, 5, 2, 0, 12, turned);
        struct vx_measures measures = check(&mesh, true, 24, 8);
        cr_assert(measures.vertices == 8 && measures.min[0] == 5 && measures.max[2] == 7);
    }
}

Test(measure, a_missing_triangle_opens_it)
{
    struct vx_test_mesh mesh = {.ctx = vx_test_ctx()};
    add_cube(&mesh, 0, 2, 0, 11, 0);
    check(&mesh, false, 22, 0);
}

Test(measure, a_body_in_two_draws_is_placed_mirrored_and_stretched)
{
    const struct vx_matrix placements[] = {placed(1e9, 1), placed(1e9 - 5, -3)};
    struct vx_test_mesh mesh = {.ctx = vx_test_ctx()};
    for (size_t half = 0; half < 2; half++) {
        struct vx_draw *draw = add_cube(&mesh, 0, 1, 6 * half, 6 * half + 6, 0);
        draw->placements = placements;
        draw->placement_count = 2;
    }
    struct vx_measures measures = check(&mesh, true, 6 + 14, 1 + 3);
    cr_assert(measures.triangles == 24 && measures.min[0] == 1e9 - 8 && measures.max[0] == 1e9 + 1);
}

Test(measure, copies_of_a_closed_draw)
{
    const struct vx_matrix placements[] = {placed(0, 1), placed(1, 2), placed(1e12, -1)};
    struct vx_test_mesh mesh = {.ctx = vx_test_ctx()};
    struct vx_draw *draw = add_cube(&mesh, 0, 1, 0, 12, 0);
    draw->placements = placements;
    draw->placement_count = 3;
    cr_assert_eq(check(&mesh, true, 6 + 10 + 6, 4).vertices, 24);
}

Test(measure, halves_that_meet_at_a_mirror)
{
    const struct vx_matrix placements[] = {placed(-1, 1), placed(1 + 1e-12, -1)};
    struct vx_test_mesh mesh = {.ctx = vx_test_ctx()};
    struct vx_draw *draw = add_cube(&mesh, 0, 1, 0, 10, 0);
    draw->placements = placements;
    draw->placement_count = 2;
    check(&mesh, true, 10, 2);
}

Test(measure, a_cavity_is_taken_away_but_an_inside_out_neighbour_is_not)
{
    for (unsigned outer = 0; outer <= 0xfff; outer += 0xfff) {
        struct vx_test_mesh mesh = {.ctx = vx_test_ctx()};
        add_cube(&mesh, 0, 4, 0, 12, outer);
        add_cube(&mesh, 1, 2, 0, 12, ~outer);
        add_cube(&mesh, 9, 1, 0, 12, ~outer);
        check(&mesh, true, 6 * (16 + 4 + 1), 64 - 8 + 1);
    }
}

Test(measure, bodies_that_share_a_face)
{
    const struct vx_matrix beside = placed(1, 1);
    struct vx_test_mesh mesh = {.ctx = vx_test_ctx()};
    add_cube(&mesh, 0, 1, 0, 12, 0);
    struct vx_draw *draw = add_cube(&mesh, 0, 1, 0, 12, 0);
    draw->placements = &beside;
    draw->placement_count = 1;
    check(&mesh, true, 12, 2);
}

Test(measure, a_vertex_that_is_not_finite_is_left_out)
{
    struct vx_test_mesh mesh = {.ctx = vx_test_ctx()};
    add_cube(&mesh, 0, 1, 0, 12, 0);
    add_cube(&mesh, NAN, 1, 0, 1, 0);
    cr_assert_eq(check(&mesh, true, 6, 1).max[0], 1);
}

Test(measure, a_draw_without_positions_is_only_counted)
{
    const struct vx_shader shader = {.vertex = "", .fragment = ""};
    struct vx_test_mesh mesh = {.ctx = vx_test_ctx()};
    struct vx_draw *draw = vx_scene_add_draw(mesh.ctx, &mesh.scene);
    draw->shader = &shader;
    draw->count = 6;
    draw->instance_count = 5;
    struct vx_measures measures = check(&mesh, false, 0, 0);
    cr_assert(measures.triangles == 10 && measures.vertices == 30 && !measures.has_bounds);
}
