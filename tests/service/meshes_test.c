/* STL, OBJ, PLY and OFF through the daemon. */
#include "tests/support/daemon.h"
#include "tests/support/mesh.h"
#include "tests/support/picture.h"

#include <glob.h>

#define AWKWARD "tests/fixtures/awkward/"

static struct vx_response send_file(const struct vx_daemon *daemon, const char *target,
                                    const char *path)
{
    struct vx_response response = vx_post(daemon, target, vx_test_file(vx_test_ctx(), path));
    cr_assert_eq(response.status, 200, "%s: %s", path, response.body.data);
    return response;
}

static struct vx_pixels draw_file(const struct vx_daemon *daemon, const char *query,
                                  const char *path)
{
    const char *target = vx_test_format("/v1/render?width=128&%s", query);
    return vx_test_decode_png(vx_test_ctx(), send_file(daemon, target, path).body);
}

/* Every fixture but the table that describes them. */
static glob_t awkward_files(void)
{
    glob_t found;
    cr_assert_eq(glob(AWKWARD "*.{stl,obj,ply,3mf,gz}", GLOB_BRACE, NULL, &found), 0);
    cr_assert_geq(found.gl_pathc, 16);
    return found;
}

Test(meshes, every_awkward_file_gives_the_clean_picture)
{
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    struct vx_pixels clean = draw_file(daemon, "up=z&shading=flat", AWKWARD "clean.stl");
    cr_assert_gt(vx_test_count_differing(clean, vx_test_picture(vx_test_ctx(), 128, 128), 8), 4000);
    glob_t files = awkward_files();
    for (size_t i = 0; i < files.gl_pathc; i++) {
        struct vx_pixels picture = draw_file(daemon, "up=z&shading=flat", files.gl_pathv[i]);
        /* At another scale, rounding may move a sample across an edge. */
        cr_expect_leq(vx_test_count_differing(picture, clean, 2), 4, "%s", files.gl_pathv[i]);
    }
    globfree(&files);
    vx_daemon_stop(daemon);
}

static double component_at(const cJSON *json, const char *key, int axis)
{
    return cJSON_GetNumberValue(
        cJSON_GetArrayItem(cJSON_GetObjectItemCaseSensitive(json, key), axis));
}

Test(meshes, every_awkward_file_measures_as_the_clean_block_at_its_scale)
{
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    glob_t files = awkward_files();
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *path = files.gl_pathv[i];
        const cJSON *json = vx_response_json(send_file(daemon, "/v1/inspect", path));
        bool far = strstr(path, "far-away");
        double scale = far ? 0.01 : strstr(path, "tiny") ? 1e-6 : 1;
        cr_assert_eq(vx_number_at(json, "triangles"), 20, "%s", path);
        cr_assert(cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(json, "closed")), "%s", path);
        vx_assert_about(vx_number_at(json, "area") / pow(scale, 2), 40);
        vx_assert_about(vx_number_at(json, "volume") / pow(scale, 3), 12);
        for (int axis = 0; axis < 3; axis++)
            vx_assert_about(component_at(json, "size", axis) / scale, 4 - axis);
        const cJSON *bounds = cJSON_GetObjectItemCaseSensitive(json, "bounds");
        vx_assert_about(component_at(bounds, "min", 1) - (far ? 3000000 : 0), 0);
    }
    globfree(&files);
    vx_daemon_stop(daemon);
}

Test(meshes, what_was_skipped_or_guessed_is_reported)
{
    static const char *const cases[][2] = {{AWKWARD "nan-vertex.stl", "invalid_geometry"},
                                           {AWKWARD "count-zero.stl", "count_mismatch"},
                                           {AWKWARD "negative-indices.obj", "missing_material"}};
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_response response = send_file(daemon, "/v1/render?width=16", cases[i][0]);
        cr_assert_str_eq(vx_response_header(response, "Vertexd-Warning"), cases[i][1]);
    }
    vx_daemon_stop(daemon);
}

Test(meshes, face_colours_come_back_exactly_when_unlit)
{
    static const char *const paths[] = {"tests/fixtures/stl/pyramid-colors.stl",
                                        "tests/fixtures/ply/pyramid-big.ply",
                                        "tests/fixtures/off/pyramid-binary.off"};
    static const uint32_t fronts[] = {0xff0000ff, 0x00ff00ff, 0x00ff00ff};
    struct vx_daemon *daemon = vx_daemon_start(NULL);
    for (size_t i = 0; i < VX_COUNT(paths); i++) {
        struct vx_pixels picture = draw_file(daemon, "up=z&view=front&shading=unlit", paths[i]);
        cr_assert_eq(vx_test_pixel(picture, 64, 64), fronts[i], "%s", paths[i]);
    }
    vx_daemon_stop(daemon);
}
