#include "tests/support/mesh.h"

#include "proto/scene/validate.h"

struct vx_test_mesh vx_test_try_mesh(struct vx_ctx *ctx, vx_mesh_reader *read,
                                     struct vx_bytes bytes, struct vx_files *siblings)
{
    struct vx_test_mesh mesh = {.ctx = ctx};
    struct vx_file file = {"model.ext", vx_test_copy(ctx, bytes.data, bytes.size), siblings};
    mesh.ok = read(ctx, &file, &mesh.scene) && vx_scene_validate(ctx, &mesh.scene) &&
              vx_scene_measure(ctx, &mesh.scene, &mesh.measures);
    return mesh;
}

struct vx_test_mesh vx_test_mesh(vx_mesh_reader *read, struct vx_bytes bytes)
{
    struct vx_test_mesh mesh = vx_test_try_mesh(vx_test_ctx(), read, bytes, NULL);
    vx_assert_ok(mesh.ctx, mesh.ok);
    return mesh;
}

struct vx_test_mesh vx_test_mesh_text(vx_mesh_reader *read, const char *text)
{
    return vx_test_mesh(read, vx_bytes_of(text));
}

struct vx_test_mesh vx_test_mesh_file(vx_mesh_reader *read, const char *path)
{
    return vx_test_mesh(read, vx_test_file(vx_test_ctx(), path));
}

void vx_assert_mesh_refused(vx_mesh_reader *read, const char *text, enum vx_code code,
                            uint32_t line, const char *detail)
{
    struct vx_test_mesh mesh = vx_test_try_mesh(vx_test_ctx(), read, vx_bytes_of(text), NULL);
    cr_assert_not(mesh.ok, "this was read: %s", text);
    vx_assert_error(mesh.ctx, code, detail);
    cr_assert_eq(mesh.ctx->error.line, line, "%s", mesh.ctx->error.detail);
}

void vx_test_corner(const struct vx_test_mesh *mesh, size_t draw, enum vx_semantic semantic,
                    size_t corner, float out[4])
{
    cr_assert(draw < mesh->scene.draws.count && vx_test_mesh_has(mesh, draw, semantic));
    const struct vx_draw *chosen = &mesh->scene.draws.items[draw];
    struct vx_geometry geometry;
    vx_assert_ok(mesh->ctx, vx_geometry_of(mesh->ctx, &mesh->scene, chosen, &geometry));
    cr_assert_lt(corner, geometry.index_count);
    vx_attribute_read(&mesh->scene, vx_draw_attribute(chosen, semantic),
                      chosen->vertex_begin + vx_geometry_index(&geometry, corner), out);
}

uint32_t vx_test_corner_color(const struct vx_test_mesh *mesh, size_t draw, size_t corner)
{
    float color[4];
    vx_test_corner(mesh, draw, VX_COLOR, corner, color);
    uint32_t packed = 0;
    for (int i = 0; i < 4; i++)
        packed = packed << 8 | (uint32_t)lrintf(color[i] * 255);
    return packed;
}

const struct vx_material *vx_test_mesh_material(const struct vx_test_mesh *mesh, size_t draw)
{
    cr_assert_lt(draw, mesh->scene.draws.count);
    cr_assert_neq(mesh->scene.draws.items[draw].material, VX_NONE);
    return &mesh->scene.materials.items[mesh->scene.draws.items[draw].material];
}

void vx_assert_about(double actual, double expected)
{
    cr_assert(fabs(actual - expected) <= 1e-6 * fmax(1, fabs(expected)), "%.9g is not %.9g", actual,
              expected);
}

void vx_assert_pyramid(const struct vx_test_mesh *mesh)
{
    cr_assert_eq(mesh->measures.triangles, 6);
    cr_assert(mesh->measures.closed);
    vx_assert_about(mesh->measures.volume, 2 * 2 * 3 / 3.0);
    vx_assert_about(mesh->measures.area, 4 + 4 * sqrt(10));
    vx_assert_about(mesh->measures.max[2], 3);
}
