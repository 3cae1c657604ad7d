#include "tests/support/mesh.h"

#include <stdio.h>

#define CORNERS "v 0 0 0\nv 2 0 0\nv 0 3 0\n"
#define TEXTURED "mtllib a b.mtl\n" CORNERS "vt 0 0\nvt 1 0.25\nusemtl m\nf 1/1 2/2 3/1\n"

static struct vx_test_mesh with_library(const char *obj, const char *mtl)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_files *files = vx_files_create(ctx);
    vx_assert_ok(ctx, vx_files_add(ctx, files, vx_bytes_of("a b.mtl"), vx_bytes_of(mtl)) &&
                          vx_files_add(ctx, files, vx_bytes_of("maps/old wood.png"),
                                       vx_bytes_of("picture")));
    struct vx_test_mesh mesh = vx_test_try_mesh(ctx, vx_read_obj, vx_bytes_of(obj), files);
    vx_assert_ok(ctx, mesh.ok);
    return mesh;
}

static struct vx_material material_of(const char *statements)
{
    char mtl[200];
    snprintf(mtl, sizeof mtl, "newmtl unused\nKd 0 0 1\nnewmtl m\n%s\n", statements);
    struct vx_test_mesh mesh = with_library(TEXTURED, mtl);
    return *vx_test_mesh_material(&mesh, 0);
}

Test(obj, fixtures)
{
    struct vx_test_mesh mesh = vx_test_mesh_file(vx_read_obj, "tests/fixtures/obj/pyramid.obj");
    vx_assert_pyramid(&mesh);
    cr_assert(mesh.measures.lines == 2 && mesh.measures.points == 1);
    cr_assert(vx_test_warned(mesh.ctx, VX_W_MISSING_MATERIAL));
    vx_assert_about(vx_test_mesh_file(vx_read_obj, "tests/fixtures/obj/frame.obj").measures.area,
                    12);
}

Test(obj, text_as_it_is_written)
{
    static const char *const texts[] = {
        CORNERS "f 1 2 3",
        CORNERS "f -3 -2 -1 # last three\nv 9 9 9\n",
        "f 1 2 3\n" CORNERS,
        CORNERS "f 1/ 2// 3//\n",
        CORNERS "f 1/7/7 2/8/8 3/9/9\n",
        CORNERS "f 1.0 2.0 3.0\n",
        CORNERS "f 1 \\\r\n 2\\\n3\nf 1 2\n",
        "# C:\\models\\\n" CORNERS "f 1 2 3\n",
        "A title\r V\t0\t0\t0 1\r\r v 2,0 0,0 0,0\rv 0.0, 3.0, 0.0#top\rF 1 2 3\r",
        "\xef\xbb\xbfv 0 0 0\nv \xe2\x88\x92"
        "2\xc2\xa0"
        "0 0\nv 0 3 0\nf 1 2 3\n",
        CORNERS "v nan 0 0\nf 1 2 4\nf 1 2 3\n",
    };
    for (size_t i = 0; i < VX_COUNT(texts); i++) {
        cr_assert(vx_is_obj(vx_bytes_of(texts[i])), "case %zu", i);
        struct vx_test_mesh mesh = vx_test_mesh_text(vx_read_obj, texts[i]);
        cr_assert(mesh.measures.triangles == 1 && mesh.measures.area == 3, "case %zu", i);
        cr_assert_eq(mesh.measures.max[1], 3, "case %zu", i);
    }
}

Test(obj, is_found_behind_a_long_comment)
{
    enum { LENGTH = 300000 };
    char *text = vx_alloc(vx_test_ctx(), LENGTH + sizeof CORNERS, 1);
    for (size_t i = 0; i < LENGTH; i++)
        text[i] = i % 50 == 49 ? '\n' : '#';
    memcpy(text + LENGTH, CORNERS, sizeof CORNERS);
    cr_assert(vx_is_obj(vx_bytes_of(text)));
    cr_assert_eq(vx_test_mesh_text(vx_read_obj, text).measures.points, 3);
}

Test(obj, survey_coordinates_keep_their_detail_despite_a_stray_vertex)
{
    struct vx_test_mesh mesh =
        vx_test_mesh_text(vx_read_obj, "v 0 0 0\nv 500000.001 4000000 9\nv 500000.003 4000000 9\n"
                                       "v 500000.001 4000000.003 9\nf 2 3 4\n");
    vx_assert_about(mesh.measures.area * 1e6, 3);
    cr_assert_lt(fabs(mesh.measures.min[0] - 500000.001), 1e-8);
}

Test(obj, vertex_colours)
{
    static const char *const texts[] = {
        "v 0 0 0 1 0 0\nv 1 0 0 0 0.2 1\nv 0 1 0 0 0 0\nf 1 2 3\n",
        "v 0 0 0 255 0 0\nv 1 0 0 0 51 255\nv 0 1 0 1 1 1\nf 1 2 3\n",
        CORNERS "#MRGB 00ff0000ff0033FF\n#MRGB ff000000\nf 1 2 3\n",
    };
    for (size_t i = 0; i < VX_COUNT(texts); i++) {
        struct vx_test_mesh mesh = vx_test_mesh_text(vx_read_obj, texts[i]);
        cr_assert_eq(vx_test_corner_color(&mesh, 0, 0), 0xff0000ff, "case %zu", i);
        cr_assert_eq(vx_test_corner_color(&mesh, 0, 1), 0x0033ffff, "case %zu", i);
    }
}

Test(obj, normals_are_kept_only_if_whole)
{
#define NORMALS CORNERS "vn 0 0 1\nvn 0 1 0\nvn 0 0 0\n"
    struct vx_test_mesh mesh =
        vx_test_mesh_text(vx_read_obj, NORMALS "f 1//1 2//1 3//1\nf 1//2 3//1 2//1\n");
    float normal[4];
    vx_test_corner(&mesh, 0, VX_NORMAL, 3, normal);
    cr_assert(normal[1] == 1 && normal[2] == 0);
    cr_assert_eq(mesh.measures.vertices, 4, "only the vertex with two normals is doubled");
    mesh =
        vx_test_mesh_text(vx_read_obj, CORNERS "vn 0 0 1\nvn 0 1 0\nvn 1 0 0\nf 3//3 2//2 1//1\n");
    vx_test_corner(&mesh, 0, VX_NORMAL, 0, normal);
    cr_assert_eq(normal[0], 1);
    mesh = vx_test_mesh_text(vx_read_obj, NORMALS "f 1//1 2//1 3//3\n");
    cr_assert_not(vx_test_mesh_has(&mesh, 0, VX_NORMAL));
    mesh = vx_test_mesh_text(vx_read_obj, NORMALS "f 1//1 2//1 3//1\nf 3 2 1\n");
    cr_assert_not(vx_test_mesh_has(&mesh, 0, VX_NORMAL));
}

Test(obj, one_draw_for_each_material)
{
    struct vx_test_mesh mesh = with_library(
        "mtllib none.mtl\nmtllib A B.MTL\n" CORNERS "f 1 2 3\ng a\nusemtl red one\nf 1 2 3\ng b\n"
        "usemtl Grey\nf 1 2 3\nusemtl never\ng c\nusemtl red one\nf 1 2 3\n",
        "newmtl red one\nKd 1 0 0\nnewmtl grey\nKd 0.5\n");
    cr_assert_eq(mesh.scene.draws.count, 3);
    cr_assert_eq(mesh.scene.draws.items[0].material, VX_NONE);
    vx_assert_about(vx_test_mesh_material(&mesh, 1)->color[2], 0.21404114);
    cr_assert(vx_test_mesh_material(&mesh, 2)->color[1] == 0);
    cr_assert_eq(mesh.scene.draws.items[2].primitives, 2);
    cr_assert_eq(mesh.ctx->warnings.raised, 0);
}

Test(obj, textures_and_their_options)
{
    struct vx_test_mesh mesh =
        with_library(TEXTURED, "newmtl m\nKd 0 0 0\nmap_Kd -bm 1 -s 2 3 -o 0.5 0.25 0 -clamp on "
                               "C:\\Maps\\Old Wood.PNG \nmap_Ke old wood.png\n");
    const struct vx_material *material = vx_test_mesh_material(&mesh, 0);
    const struct vx_texture *texture = &material->textures[VX_SLOT_COLOR];
    cr_assert(mesh.scene.images.count == 1 && texture->image == 0);
    cr_assert(material->color[0] == 1 && material->emissive[0] == 1);
    cr_assert_eq(texture->wrap[1], VX_WRAP_CLAMP);
    const float transform[6] = {2, 0, 0, -3, 0.5f, 0.75f};
    for (int i = 0; i < 6; i++)
        vx_assert_about(texture->transform[i], transform[i]);
    float uv[4];
    vx_test_corner(&mesh, 0, VX_UV, 1, uv);
    cr_assert(uv[0] == 1 && uv[1] == 0.25f);
}

Test(obj, a_missing_texture_costs_only_itself)
{
    struct vx_test_mesh mesh = with_library(TEXTURED, "newmtl m\nKd 0 0 0\nmap_Kd gone.png\n");
    cr_assert(vx_test_warned(mesh.ctx, VX_W_MISSING_TEXTURE));
    cr_assert_not(vx_test_mesh_material(&mesh, 0)->has_color, "the black Kd was only a default");
}

Test(obj, opacity)
{
    static const struct {
        const char *statements;
        double alpha;
    } cases[] = {{"d 0.25", 0.25}, {"Tr 0.25", 0.75}, {"Tr 0", 1},
                 {"Tr 1", 1},      {"d 0", 1},        {"d 0.75\nTr 0.75", 0.75}};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_material material = material_of(cases[i].statements);
        vx_assert_about(material.color[3], cases[i].alpha);
        cr_assert_eq(material.alpha_mode == VX_ALPHA_BLEND, cases[i].alpha < 1);
    }
    cr_assert_eq(material_of("map_Kd old wood.png\nmap_d old wood.png").alpha_mode, VX_ALPHA_MASK);
}

Test(obj, physical_keys)
{
    cr_assert_not(material_of("Kd 1 0 0\nKe 0 0 0\nNs 30\nbump old wood.png").physical);
    struct vx_material metal = material_of("Pm 1\nPr 0.25\nKe 0 1 0\nnorm old wood.png");
    cr_assert(metal.physical && metal.metallic == 1 && metal.roughness == 0.25f);
    vx_assert_about(metal.emissive[1], 1);
    cr_assert_eq(metal.textures[VX_SLOT_NORMAL].image, 0);
}

Test(obj, errors_name_their_line)
{
    vx_assert_mesh_refused(vx_read_obj, CORNERS "f 1 2 4\nf 1 2 3\n", VX_E_INDEX_OUT_OF_RANGE, 4,
                           "vertex 4");
    vx_assert_mesh_refused(vx_read_obj, CORNERS "\nf 0 1 2\n", VX_E_INDEX_OUT_OF_RANGE, 5,
                           "from 1");
    vx_assert_mesh_refused(vx_read_obj, CORNERS "f 1 2 -4\n", VX_E_INDEX_OUT_OF_RANGE, 4, "-4");
    vx_assert_mesh_refused(vx_read_obj, CORNERS "f 1 2 3.5\n", VX_E_BAD_MODEL, 4, "whole");
    vx_assert_mesh_refused(vx_read_obj, CORNERS "f 1 2", VX_E_BAD_MODEL, 4, "cut off");
    vx_assert_mesh_refused(vx_read_obj, CORNERS "v 1,000.5 2 3\n", VX_E_BAD_MODEL, 4, "1,000.5");
    vx_assert_mesh_refused(vx_read_obj, "# nothing\n", VX_E_NO_GEOMETRY, 0, "no vertices");
}
