#include "tests/support/load.h"

static const float corners[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
static const struct vx_bytes triangle = {(const uint8_t *)corners, sizeof corners};

static const char from_payload[] = "{\"positions\":{\"buffer\":\"payload\"}}";
static const char in_json[] = "{\"positions\":[0,0,0, 1,0,0, 0,1,0]}";

static const uint8_t *positions_of(const struct vx_scene *scene)
{
    struct vx_range range = vx_draw_attribute(scene->draws.items, VX_POSITION)->data;
    cr_assert_eq(range.size, triangle.size);
    cr_assert_arr_eq(vx_range_bytes(scene, range), corners, sizeof corners);
    return vx_range_bytes(scene, range);
}

static void assert_triangle(struct vx_bytes body, const char *query, const char *format)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene;
    vx_assert_ok(ctx, vx_test_load(ctx, body, query, &scene));
    cr_assert_str_eq(scene.format, format);
    positions_of(&scene);
}

static void assert_refused(struct vx_bytes body, const char *query, enum vx_code code,
                           const char *mention)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene;
    vx_test_limits(ctx)->value[VX_LIMIT_BODY_MB] = 1;
    vx_test_limits(ctx)->value[VX_LIMIT_ENTRIES] = 2;
    cr_assert_not(vx_test_load(ctx, body, query, &scene));
    vx_assert_error(ctx, code, mention);
}

Test(body, binary_data_is_borrowed_from_the_body)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const struct vx_form_part parts[] = {{"payload", "x.bin", triangle},
                                         {"scene", NULL, vx_bytes_of(from_payload)}};
    const struct vx_options bare = {.layout = "position:float32x3"};
    const struct vx_source sources[] = {{.body = vx_test_vxb(ctx, from_payload, triangle)},
                                        {.body = vx_test_multipart(ctx, parts, 2)},
                                        {.body = triangle, .query = &bare}};
    for (size_t i = 0; i < VX_COUNT(sources); i++) {
        struct vx_scene scene;
        vx_assert_ok(ctx, vx_load(ctx, &sources[i], &scene));
        cr_assert_lt((size_t)(positions_of(&scene) - sources[i].body.data), sources[i].body.size);
    }
}

Test(body, json_is_recognised_however_it_was_saved)
{
    struct vx_ctx *ctx = vx_test_ctx();
    for (unsigned form = 0; form < 8; form++)
        assert_triangle(vx_test_widen(ctx, in_json, form & 1 ? 4 : 2, form & 2, form & 4), "",
                        "json");
    const char *prefixes[] = {
        "\xef\xbb\xbf", "\r\n\t", "// solid facet normal, outer loop, vertex 0 0 0\r\n",
        vx_test_json(ctx, "/* %09000d */", 0), vx_test_json(ctx, "%9000s", "")};
    for (size_t i = 0; i < VX_COUNT(prefixes); i++)
        assert_triangle(vx_test_join(ctx, vx_bytes_of(prefixes[i]), vx_bytes_of(in_json)), "",
                        "json");
}

Test(body, an_stl_whose_header_is_json_is_an_stl)
{
    uint8_t stl[134] = "{\"exporter\": \"ours\"}";
    stl[80] = 1;
    memcpy(stl + 96, corners, sizeof corners);
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene;
    vx_assert_ok(ctx, vx_test_load(ctx, (struct vx_bytes){stl, sizeof stl}, "", &scene));
    cr_assert_str_eq(scene.format, "stl");
    assert_refused((struct vx_bytes){stl, sizeof stl}, "input=json", VX_E_BAD_SYNTAX, "JSON");
}

Test(body, gzip_is_unpacked_in_members_layers_and_parts)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes packed = vx_test_gzip(ctx, vx_bytes_of(in_json));
    assert_triangle(vx_test_gzip(ctx, packed), "", "json");
    assert_triangle(vx_test_gzip(ctx, triangle), "layout=position:float32x3", "vertices");
    struct vx_bytes spaces = vx_test_gzip(ctx, vx_bytes_of(vx_test_json(ctx, "%90000s", "")));
    assert_triangle(vx_test_join(ctx, spaces, packed), "", "json");
    const struct vx_form_part parts[] = {
        {"scene", NULL, vx_test_gzip(ctx, vx_bytes_of(from_payload))},
        {"payload", "x.gz", vx_test_gzip(ctx, triangle)}};
    assert_triangle(vx_test_multipart(ctx, parts, 2), "", "json");
    packed.size -= 5;
    assert_refused(packed, "", VX_E_BAD_SYNTAX, "gzip");
}

Test(body, gzip_is_held_to_the_body_limit)
{
    struct vx_ctx *ctx = vx_test_ctx();
    vx_test_limits(ctx)->value[VX_LIMIT_BODY_MB] = 1;
    const uint8_t *zeros = vx_alloc_zero(ctx, VX_MIB + 1, 1);
    struct vx_bytes full = vx_test_gzip(ctx, (struct vx_bytes){zeros, VX_MIB}), unpacked = full;
    vx_assert_ok(ctx, vx_gunzip(ctx, &unpacked));
    cr_assert_eq(unpacked.size, VX_MIB);
    assert_refused(vx_test_gzip(ctx, (struct vx_bytes){zeros, VX_MIB + 1}), "", VX_E_LIMIT_EXCEEDED,
                   "--max-body-mb");
    const struct vx_form_part parts[] = {{"a", NULL, full}, {"b", NULL, full}};
    assert_refused(vx_test_multipart(ctx, parts, 2), "", VX_E_LIMIT_EXCEEDED, "--max-body-mb");
}

Test(body, multipart_dialects)
{
    struct vx_ctx *ctx = vx_test_ctx();
    const char *text =
        "A preamble.\n--a b\n"
        "content-disposition: form-data; filename=\"x;name=y\"; NAME=one\n\n"
        "1\n--a bc\r\n--a b \n"
        "Content-Transfer-Encoding: base64\n"
        "Content-Disposition: form-data; name=two; filename*=UTF-8''W%C3%BCrfel.obj\n\n"
        "YWJj\n--a b--";
    struct vx_form_parts parts = {0};
    vx_assert_ok(ctx, vx_split_multipart(ctx, vx_bytes_of(text),
                                         "multipart/form-data; boundary=\"a b\"; charset=utf-8",
                                         &parts));
    cr_assert_eq(parts.count, 2);
    cr_assert_str_eq(parts.items[0].name, "one");
    cr_assert_str_eq(parts.items[0].filename, "x;name=y");
    cr_assert(parts.items[0].bytes.size == 9 &&
              vx_bytes_start_with(parts.items[0].bytes, "1\n--a bc\r"));
    cr_assert_str_eq(parts.items[1].filename, "Würfel.obj");
    cr_assert(parts.items[1].bytes.size == 3 && vx_bytes_start_with(parts.items[1].bytes, "abc"));
}

Test(body, a_form_holds_a_lone_scene_or_a_model_with_options)
{
    struct vx_ctx *ctx = vx_test_ctx();
    assert_triangle(
        vx_test_multipart(ctx, &(struct vx_form_part){"file", "a.json", vx_bytes_of(in_json)}, 1),
        "", "json");
    const struct vx_form_part parts[] = {
        {"width", NULL, vx_bytes_of("77")},
        {"scene", "a.obj", vx_bytes_of("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")}};
    struct vx_scene scene;
    vx_assert_ok(ctx, vx_test_load(ctx, vx_test_multipart(ctx, parts, 2), "", &scene));
    cr_assert(scene.is_model && scene.options.width == 77);
}

Test(body, broken_bodies_name_their_fault)
{
    struct vx_ctx *ctx = vx_test_ctx();
    assert_refused(vx_bytes_of(""), "", VX_E_EMPTY_BODY, "--data-binary");
    assert_refused(vx_bytes_of("[note] Please draw me a teapot.\n"), "", VX_E_UNKNOWN_FORMAT,
                   "input=");
    assert_refused(vx_bytes_of("VXB1\xff\xff\xff\xff{}"), "", VX_E_BAD_SYNTAX, "little-endian");
    assert_refused((struct vx_bytes){(const uint8_t *)"VXB1\2\0\0\0{}payload", 17}, "",
                   VX_E_BAD_SYNTAX, "multiple of 16");
    assert_refused(triangle, "layout=position:float32x4", VX_E_LAYOUT_OVERRUN, "16 bytes a vertex");
    assert_refused(triangle, "layout=postion:float32x3", VX_E_BAD_VALUE, "\"position\"");
    assert_refused(triangle, "layout=float32x3", VX_E_BAD_VALUE, "semantic:format");
    const struct vx_form_part parts[] = {
        {"a", NULL, triangle}, {"a", NULL, triangle}, {"scene", NULL, vx_bytes_of(in_json)}};
    struct vx_bytes form = vx_test_multipart(ctx, parts, 3);
    assert_refused(form, "", VX_E_LIMIT_EXCEEDED, "--max-entries");
    assert_refused((struct vx_bytes){form.data, 80}, "", VX_E_BAD_SYNTAX, "cut off");
    struct vx_scene scene;
    cr_assert_not(vx_test_load(ctx, form, "", &scene));
    vx_assert_error(ctx, VX_E_BAD_SYNTAX, "named \"a\"");
}

Test(body, damaged_fixtures_are_loaded_or_refused_with_a_reason)
{
    const char *paths[] = {"json/shader.json", "json/handwritten.json", "vxb/quad.vxb",
                           "multipart/quad.form", "gzip/quad.json.gz"};
    static const char likely[] = "[]{},:\"/*\\-e.019 \n";
    uint64_t seed = 4;
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t i = 0; i < VX_COUNT(paths); i++) {
        struct vx_bytes file = vx_test_file(ctx, vx_test_json(ctx, "tests/fixtures/%s", paths[i]));
        struct vx_scene scene;
        vx_assert_ok(ctx, vx_test_load(ctx, file, "", &scene));
        for (int round = 0; round < 2000; round++) {
            struct vx_ctx job = {.arena = vx_arena_create(64 * VX_MIB), .limits = ctx->limits};
            uint8_t *copy = (uint8_t *)vx_test_copy(&job, file.data, file.size).data;
            for (int change = 0; change <= round % 3; change++)
                copy[vx_test_below(&seed, file.size)] = likely[vx_test_below(&seed, sizeof likely)];
            bool loaded = vx_test_load(&job, (struct vx_bytes){copy, file.size}, "", &scene);
            if (loaded != (job.error.code == VX_OK) ||
                (!loaded && vx_code_status(job.error.code) >= 500))
                cr_assert_fail("%s, round %d: %s", paths[i], round, job.error.detail);
            vx_arena_destroy(job.arena);
        }
    }
}
