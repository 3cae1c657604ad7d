#include "tests/support/mesh.h"

#define CORNERS "0 0 0\n2 0 0\n0 3 0\n"

Test(off, fixtures)
{
    struct vx_test_mesh text = vx_test_mesh_file(vx_read_off, "tests/fixtures/off/pyramid.off");
    struct vx_test_mesh binary =
        vx_test_mesh_file(vx_read_off, "tests/fixtures/off/pyramid-binary.off");
    vx_assert_pyramid(&text);
    vx_assert_pyramid(&binary);
    cr_assert_eq(vx_test_corner_color(&text, 0, 0), 0xffff00ff);
    cr_assert_eq(vx_test_corner_color(&binary, 0, 6), 0x00ff00ff);
}

Test(off, every_header)
{
    static const char *const texts[] = {
        "OFF\n3 1 3\n" CORNERS "3 0 1 2",
        "OFF 3 1 0\n" CORNERS "3 0 1 2 7\n",
        "OFF3 1 0\n" CORNERS "3 0 1 2\n",
        "# made by a script\r\noff # keyword\r\n\r\n3 1\r\n" CORNERS "# faces\n3 0 1 2\n",
        "4OFF\n3 1 0\n0 0 0 1\n4 0 0 2\n0 3 0 1\n3 0 1 2\n",
        "nOFF\n2\n3 1 0\n0 0\n2 0\n0 3\n3 0 1 2\n",
        "NOFF\n3 1 0\n0 0 0 0 0 1\n2 0 0 0 0 1\n0 3 0 0 0 1\n3 0 1 2\n",
        "STOFF\n3 1 0\n0 0 0 0 0\n2 0 0 1 0\n0 3 0 0 1\n3 0 1 2\n",
        "OFF\n3 1 0\n0 0 0 0 0 1\n2 0 0 0 0 -1\n0 3 0 0 0 1\n3 0 1 2\n",
    };
    for (size_t i = 0; i < VX_COUNT(texts); i++) {
        cr_assert(vx_is_off(vx_bytes_of(texts[i])), "case %zu", i);
        struct vx_test_mesh mesh = vx_test_mesh_text(vx_read_off, texts[i]);
        cr_assert(mesh.measures.triangles == 1 && mesh.measures.area == 3, "case %zu", i);
        cr_assert_not(vx_test_mesh_has(&mesh, 0, VX_COLOR), "case %zu", i);
    }
}

Test(off, a_vertex_with_everything)
{
    struct vx_test_mesh mesh =
        vx_test_mesh_text(vx_read_off, "STCNOFF\n1 0 0\n1 2 3  0 1 0  1 0.2 0 1  0.5 0.5\n");
    float normal[4];
    vx_test_corner(&mesh, 0, VX_NORMAL, 0, normal);
    cr_assert_eq(normal[1], 1);
    cr_assert_eq(vx_test_corner_color(&mesh, 0, 0), 0xff3300ff);
}

Test(off, face_colours_as_bytes_or_floats)
{
    struct vx_test_mesh mesh =
        vx_test_mesh_text(vx_read_off, "OFF\n3 4 0\n" CORNERS
                                       "3 0 1 2 255 51 0\n3 0 1 2 0 0.2 1.0 0.6\n2 0 1\n1 2\n");
    cr_assert_eq(vx_test_corner_color(&mesh, 0, 0), 0xff3300ff);
    cr_assert_eq(vx_test_corner_color(&mesh, 0, 3), 0x0033ff99);
    cr_assert_eq(vx_test_mesh_material(&mesh, 0)->alpha_mode, VX_ALPHA_BLEND);
    cr_assert(mesh.measures.lines == 1 && mesh.measures.points == 1);
    mesh = vx_test_mesh_text(vx_read_off, "OFF\n3 1 0\n" CORNERS "3 0 1 2 1 0 1\n");
    cr_assert_eq(vx_test_corner_color(&mesh, 0, 2), 0xff00ffff);
}

Test(off, errors_name_their_line)
{
    vx_assert_mesh_refused(vx_read_off, "OFF\n3 1 0\n" CORNERS "3 1 2 3\n", VX_E_INDEX_OUT_OF_RANGE,
                           6, "from 0");
    vx_assert_mesh_refused(vx_read_off, "OFF\n3 1 0\n" CORNERS "3 0 1 -1\n", VX_E_BAD_MODEL, 6,
                           "\"-1\"");
    vx_assert_mesh_refused(vx_read_off, "OFF\n4000000000 1 0\n" CORNERS, VX_E_BAD_MODEL, 5,
                           "cut off");
}
