#include "tests/support/zip.h"

#include "proto/base/srgb.h"
#include "proto/model/3mf/paint.h"
#include "proto/model/model.h"
#include "proto/scene/geometry.h"
#include "proto/scene/validate.h"

#include <stdio.h>
#include <stdlib.h>

#define ENTRY VX_TEST_ENTRY
#define ROOT "3D/3dmodel.model"
#define MODEL(resources, items) \
    "<model><resources>" resources "</resources><build>" items "</build></model>"
#define MESH(triangles)                                                      \
    "<mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/>" \
    "<vertex x='0' y='2' z='0'/></vertices><triangles>" triangles "</triangles></mesh>"
#define TRIANGLE(more) "<triangle v1='0' v2='1' v3='2' " more "/>"
#define OBJECT(id, content) "<object id='" #id "'>" content "</object>"
#define PLAIN(id) OBJECT(id, MESH(TRIANGLE("")))
#define ITEM(id) "<item objectid='" #id "'/>"

enum { NO_COLOR = -1, MOST_TRIANGLES = 64 };

/* A triangle as it is drawn: placed, and with the 0xRRGGBB and UV of each corner. */
struct triangle {
    double corners[3][3];
    long colors[3];
    float uvs[3][4];
    const struct vx_material *material;
};

struct drawing {
    struct vx_ctx *ctx;
    struct vx_scene scene;
    struct triangle triangles[MOST_TRIANGLES];
    size_t count;
};

static long color_at(const struct vx_scene *scene, const struct vx_draw *draw, size_t vertex)
{
    const struct vx_attribute *colors = vx_draw_attribute(draw, VX_COLOR);
    float color[4];
    if (colors)
        vx_attribute_read(scene, colors, vertex, color);
    else if (draw->material == VX_NONE)
        return NO_COLOR;
    long packed = 0;
    for (int i = 0; i < 3; i++) {
        if (!colors)
            color[i] = vx_linear_to_srgb(scene->materials.items[draw->material].color[i]);
        packed = packed << 8 | lroundf(color[i] * 255);
    }
    return packed;
}

static void add_triangles(struct drawing *drawing, const struct vx_draw *draw, size_t placement)
{
    const struct vx_scene *scene = &drawing->scene;
    const struct vx_attribute *uvs = vx_draw_attribute(draw, VX_UV);
    for (size_t i = 0; i < draw->count && draw->topology == VX_TRIANGLE_LIST; i++) {
        cr_assert_lt(drawing->count, MOST_TRIANGLES);
        struct triangle *triangle = &drawing->triangles[drawing->count];
        uint32_t vertex = vx_index_read(vx_range_bytes(scene, draw->indices), VX_UINT32, i);
        float p[4];
        vx_attribute_read(scene, vx_draw_attribute(draw, VX_POSITION), vertex, p);
        vx_matrix_apply(vx_draw_placement(draw, placement), (double[]){p[0], p[1], p[2]},
                        triangle->corners[i % 3]);
        triangle->colors[i % 3] = color_at(scene, draw, vertex);
        if (uvs)
            vx_attribute_read(scene, uvs, vertex, triangle->uvs[i % 3]);
        if (draw->material != VX_NONE)
            triangle->material = &scene->materials.items[draw->material];
        drawing->count += i % 3 == 2;
    }
}

static struct drawing *draw_bytes(struct vx_ctx *ctx, struct vx_bytes package)
{
    struct drawing *drawing = vx_alloc_zero(ctx, 1, sizeof *drawing);
    struct vx_scene *scene = &drawing->scene;
    drawing->ctx = ctx;
    vx_assert_ok(ctx, vx_read_model(ctx, package, NULL, scene) && vx_scene_validate(ctx, scene));
    cr_assert_str_eq(scene->format, "3mf");
    for (size_t i = 0; i < scene->draws.count; i++)
        for (size_t k = 0; k < vx_draw_placement_count(&scene->draws.items[i]); k++)
            add_triangles(drawing, &scene->draws.items[i], k);
    return drawing;
}

#define draw_package(...) draw_bytes(vx_test_ctx(), vx_test_zip(vx_test_ctx(), __VA_ARGS__))
#define draw_model(text) draw_package(ENTRY(ROOT, text))
#define draw_fixture(name) \
    draw_bytes(vx_test_ctx(), vx_test_file(vx_test_ctx(), "tests/fixtures/3mf/" name))

static bool read_model(struct vx_ctx *ctx, const char *text, struct vx_scene *scene)
{
    return vx_read_model(ctx, vx_test_zip(vx_test_ctx(), ENTRY(ROOT, text)), NULL, scene);
}

static void assert_corner(const struct drawing *drawing, size_t corner, double x, double y,
                          double z)
{
    const double *p = drawing->triangles[corner / 3].corners[corner % 3];
    cr_assert(fabs(p[0] - x) + fabs(p[1] - y) + fabs(p[2] - z) < 1e-6, "corner %zu is at %f %f %f",
              corner, p[0], p[1], p[2]);
}

static void assert_colors_are(const struct drawing *drawing, const long *colors, size_t count)
{
    cr_assert_eq(drawing->count, count, "%zu triangles", drawing->count);
    for (size_t i = 0; i < count; i++)
        cr_assert_eq(drawing->triangles[i].colors[0], colors[i], "triangle %zu is %06lx", i,
                     drawing->triangles[i].colors[0]);
}

#define assert_colors(drawing, ...) \
    assert_colors_are(drawing, (long[]){__VA_ARGS__}, VX_COUNT(((long[]){__VA_ARGS__})))

Test(threemf, components_are_placed_through_other_parts_and_stay_instances)
{
    const struct drawing *drawing = draw_fixture("components.3mf");
    cr_assert_str_eq(drawing->scene.unit, "in");
    cr_assert_eq(drawing->scene.up, VX_UP_Z);
    cr_assert_eq(drawing->scene.draws.count, 1);
    cr_assert_eq(drawing->count, 4);
    /* (1, 0, 0) as it is and moved by 10 in x; then both turned from x to y and lifted by 5. */
    assert_corner(drawing, 1, 1, 0, 0);
    assert_corner(drawing, 4, 11, 0, 0);
    assert_corner(drawing, 7, 0, 1, 5);
    assert_corner(drawing, 10, 0, 11, 5);
}

Test(threemf, the_root_is_found_however_it_was_packed)
{
    static const char text[] = "<c:model xmlns:c='http://schemas.microsoft.com/3dmanufacturing/"
                               "core/2015/02'><c:resources>" PLAIN(1) "</c:resources></c:model>";
    cr_assert_eq(draw_bytes(vx_test_ctx(), vx_bytes_of(text))->count, 1);
    cr_assert_eq(draw_package(ENTRY("unpacked/3D/3dmodel.model", text))->count, 1);
    cr_assert_eq(draw_package(ENTRY("3d\\3DModel.model", text), ENTRY("_rels/.rels", "<"))->count,
                 1);
    cr_assert_str_eq(draw_model(text)->scene.unit, "mm");
}

Test(threemf, far_away_detail_survives)
{
    const struct drawing *drawing = draw_model(MODEL(
        OBJECT(1, "<mesh><vertices><vertex x='5000000.01' y='0' z='0'/>"
                  "<vertex x='5000000,02' y='0' z='0'/><vertex z='0' y=' 1e-2 ' x='+5000000.01'/>"
                  "</vertices><triangles>" TRIANGLE("") "</triangles></mesh>"),
        ITEM(1)));
    assert_corner(drawing, 1, 5000000.02, 0, 0);
    assert_corner(drawing, 2, 5000000.01, 0.01, 0);
}

Test(threemf, properties_give_colors_and_textures)
{
    const struct drawing *drawing = draw_fixture("materials.3mf");
    /* Half of full red and blue in linear light is 0xbc in sRGB; an alpha of 0x80 is 0.502. */
    assert_colors(drawing, 0x0000ff, 0xff0000, 0x00ff00, 0xbc00bc, 0xbbbc00, 0xffffff, 0xffffff);
    cr_assert_eq(drawing->triangles[2].colors[2], 0x102030);
    cr_assert_eq(drawing->scene.draws.count, 2);
    for (int i = 5; i < 7; i++) {
        const struct triangle *textured = &drawing->triangles[i];
        const struct vx_texture *texture = &textured->material->textures[VX_SLOT_COLOR];
        cr_assert(
            vx_bytes_start_with(drawing->scene.images.items[texture->image].bytes, "\x89PNG"));
        cr_assert(texture->wrap[0] == VX_WRAP_MIRROR && texture->wrap[1] == VX_WRAP_REPEAT);
        cr_assert(texture->transform[3] == -1 && texture->transform[5] == 1);
        cr_assert(textured->uvs[1][0] == 1 && textured->uvs[2][1] == 0.5f);
    }
    cr_assert_eq(drawing->ctx->warnings.raised, 0);
}

Test(threemf, what_is_missing_costs_only_itself)
{
    const struct drawing *drawing = draw_model(MODEL(
        "<texture2d id='2' path='/gone.png'/><texture2dgroup id='3' texid='2'>"
        "<tex2coord u='0' v='0'/></texture2dgroup>" OBJECT(
            1, "<mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/>"
               "<vertex x='0' y='1' z='0'/><vertex x='nan' y='0' z='0'/></vertices><triangles>"
               "<triangle v1='0' v2='1' v3='3'/>" TRIANGLE("pid='3' p1='0'")
                   TRIANGLE("pid='9' p1='0'") "</triangles></mesh>"),
        ITEM(1)));
    assert_colors(drawing, NO_COLOR, NO_COLOR);
    cr_assert(vx_test_warned(drawing->ctx, VX_W_MISSING_TEXTURE));
    cr_assert(vx_test_warned(drawing->ctx, VX_W_MISSING_MATERIAL));
    cr_assert(vx_test_warned(drawing->ctx, VX_W_INVALID_GEOMETRY));
}

Test(threemf, a_bambu_project_shows_what_would_be_printed)
{
    /* One mesh is a part in its object's filament, a modifier, a part in its own filament, and a
     * negative part. Its second triangle is painted, and a second item is not printable. */
    const struct drawing *drawing = draw_fixture("bambu.3mf");
    assert_colors(drawing, 0x00ff00, 0xff0000, 0x0000ff, 0xff0000);
    assert_corner(drawing, 6, 20, 0, 0);
}

Test(threemf, a_prusa_project_shows_what_would_be_printed)
{
    /* Six volumes of a triangle each: a part, a blocker, an old-style modifier, a part in the
     * extruder with a colour of its own, a negative volume, and a painted part. */
    assert_colors(draw_fixture("prusa.3mf"), 0xff8000, 0x123456, 0x0000ff);
}

Test(threemf, curas_helper_meshes_are_not_drawn)
{
    const struct drawing *drawing = draw_model(MODEL(
        OBJECT(1, "<metadatagroup><metadata name='cura:anti_overhang_mesh'>True</metadata>"
                  "</metadatagroup>" MESH(TRIANGLE("")))
            OBJECT(2, "<metadatagroup><metadata name='cura:infill_mesh'>False</metadata><metadata "
                      "name='cura:drop'>True</metadata></metadatagroup>" MESH(TRIANGLE("")
                                                                                  TRIANGLE(""))),
        ITEM(1) ITEM(2)));
    cr_assert_eq(drawing->count, 2);
}

Test(threemf, a_project_with_nothing_to_print_shows_what_it_holds)
{
    cr_assert_eq(draw_model(MODEL(PLAIN(1), "<item objectid='1' printable='0'/>"))->count, 1);
}

Test(threemf, broken_slicer_settings_are_only_a_warning)
{
    const struct drawing *drawing =
        draw_package(ENTRY(ROOT, MODEL(PLAIN(1), ITEM(1))),
                     ENTRY("Metadata/model_settings.config", "<config><metadata value='a&b'/>"),
                     ENTRY("Metadata/project_settings.config", "{\"filament_colour\": ["));
    assert_colors(drawing, NO_COLOR);
    cr_assert(vx_test_warned(drawing->ctx, VX_W_UNSUPPORTED_FEATURE));
}

Test(threemf, paint_goes_to_the_filament_that_covers_most)
{
    static const struct {
        const char *code;
        uint32_t filament;
    } cases[] = {{"4", 1},
                 {"8", 2},
                 {"0C", 3},
                 {"DC", 16},
                 {"1FC", 19},
                 {"44483", 1},
                 {"00043", 0},
                 {"4082", 2},
                 {"88843"
                  "4443",
                  1},
                 {"0C0C1", 3},
                 {"", 0},
                 {"43", 0},
                 {"C", 0},
                 {"FFFFFFFFC", 0}};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        const char *code = cases[i].code;
        cr_expect_eq(vx_3mf_painted_filament(code, code + strlen(code)), cases[i].filament, "%s",
                     code);
    }
}

Test(threemf, a_sliced_file_gives_its_plate_picture)
{
    const struct drawing *drawing = draw_fixture("sliced.3mf");
    cr_assert(vx_bytes_start_with(drawing->scene.preview, "\x89PNG"));
    cr_assert(vx_test_warned(drawing->ctx, VX_W_EMBEDDED_PREVIEW));
    drawing = draw_package(ENTRY(ROOT, MODEL("", "")), ENTRY("Metadata/plate_3_small.png", "small"),
                           ENTRY("Metadata/plate_3.png", "plate"));
    cr_assert(vx_bytes_start_with(drawing->scene.preview, "plate"));
}

Test(threemf, beams_are_lines)
{
    const struct drawing *drawing = draw_model(
        MODEL(OBJECT(1, "<mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/>"
                        "</vertices><b:beamlattice><b:beams><b:beam v1='0' v2='1'/></b:beams>"
                        "</b:beamlattice></mesh>"),
              ITEM(1)));
    cr_assert_eq(drawing->scene.draws.items[0].topology, VX_LINE_LIST);
    cr_assert_eq(drawing->scene.draws.items[0].primitives, 1);
}

Test(threemf, bad_models_name_the_cause)
{
    static const struct {
        const char *model;
        enum vx_code code;
        const char *text;
    } cases[] = {
        {MODEL("", ""), VX_E_NO_GEOMETRY, "no triangles"},
        {"<html/>", VX_E_BAD_MODEL, "<html>"},
        {MODEL(PLAIN(1), ITEM(2)), VX_E_BAD_MODEL, "object 2"},
        {MODEL("", "<item objectid='1' p:path='/3D/a.model'/>"), VX_E_BAD_MODEL, "/3D/a.model"},
        {MODEL(PLAIN(1), "<item objectid='1' transform='1 0 0'/>"), VX_E_BAD_MODEL, "transform"},
        {MODEL(OBJECT(1, MESH("<triangle v1='0' v2='1' v3='3'/>")), ITEM(1)),
         VX_E_INDEX_OUT_OF_RANGE, "vertex 3"},
        {MODEL(OBJECT(1, MESH("<triangle v1='0' v2='-1' v3='2'/>")), ITEM(1)), VX_E_BAD_MODEL,
         "v2"},
        {MODEL(OBJECT(1, "<components><component objectid='2'/></components>")
                   OBJECT(2, "<components><component objectid='1'/></components>"),
               ITEM(1)),
         VX_E_LIMIT_EXCEEDED, "--max-nesting"},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx();
        cr_assert_not(read_model(ctx, cases[i].model, &(struct vx_scene){0}));
        vx_assert_error(ctx, cases[i].code, cases[i].text);
    }
}

Test(threemf, an_error_after_a_fast_run_has_its_line)
{
    struct vx_ctx *ctx = vx_test_ctx();
    cr_assert_not(
        read_model(ctx,
                   "<model><resources><object id='1'><mesh><vertices>\n"
                   "<vertex x=\"0\" y=\"0\" z=\"0\"/>\n<vertex x=\"0\" y=\"0\" z=\"0\"/>\n"
                   "<vertex x=\"0\" y=\"zero\" z=\"0\"/>\n</vertices>",
                   &(struct vx_scene){0}));
    vx_assert_error(ctx, VX_E_BAD_MODEL, "no number for y");
    cr_assert_eq(ctx->error.line, 4);
}

/* Each level holds the one below twice, so there are 2^levels triangles. */
static bool read_doubling(struct vx_ctx *ctx, int levels)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs("<model><resources>" PLAIN(0), out);
    for (int i = 0; i < levels; i++)
        fprintf(out,
                "<object id='%d'><components><component objectid='%d'/><component objectid='%d'/>"
                "</components></object>",
                i + 1, i, i);
    fprintf(out, "</resources><build><item objectid='%d'/></build></model>", levels);
    fclose(out);
    bool was_read = read_model(ctx, text, &(struct vx_scene){0});
    free(text);
    return was_read;
}

Test(threemf, instances_pass_at_each_limit_and_not_past_it)
{
    static const struct {
        enum vx_limit limit;
        uint64_t needed;
    } cases[] = {{VX_LIMIT_TRIANGLES, 1024}, {VX_LIMIT_NODES, 2047}, {VX_LIMIT_NESTING, 11}};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_ctx *ctx = vx_test_ctx(), *strict = vx_test_ctx();
        vx_test_limits(ctx)->value[cases[i].limit] = cases[i].needed;
        vx_test_limits(strict)->value[cases[i].limit] = cases[i].needed - 1;
        vx_assert_ok(ctx, read_doubling(ctx, 10));
        cr_assert_not(read_doubling(strict, 10));
        vx_assert_error(strict, VX_E_LIMIT_EXCEEDED, vx_limit_flag(cases[i].limit));
    }
}

Test(threemf, an_explosion_is_refused_before_memory_is_spent)
{
    struct vx_ctx *ctx = vx_test_ctx();
    cr_assert_not(read_doubling(ctx, 200));
    vx_assert_error(ctx, VX_E_LIMIT_EXCEEDED, "--max-nodes");
    cr_assert_lt(vx_arena_used(ctx->arena), VX_MIB);
}

static void write_random_mesh(FILE *out, uint64_t *seed)
{
    static const char *const gaps[] = {"",
                                       "\n  ",
                                       "\r\n\t",
                                       "<!-- > <vertex x=\"9\" y=\"9\" z=\"9\"/> -->",
                                       "<![CDATA[> <triangle v1=\"0\" v2=\"0\" v3=\"0\"/>]]>",
                                       "<other><vertex x=\"9\" y=\"9\" z=\"9\"/></other>"};
    static const char *const numbers[] = {"%.0f", "%.4f", "%.9g", "%.17g", "%e", "%+.2f", " %g"};
    static const char *const extras[] = {"",
                                         "",
                                         " pid=\"2\" p1=\"1\"",
                                         " pid=\"2\" p1=\"0\" p2=\"1\" p3=\"0\"",
                                         " p1=\"1\" pid=\"2\"",
                                         " paint_color=\"8\"",
                                         " slic3rpe:mmu_segmentation=\"44483\"",
                                         " paint_seam=\"4\""};
#define ANY(list) (list)[vx_test_below(seed, VX_COUNT(list))]
    fputs("<mesh><vertices>", out);
    for (int i = 0; i < 20; i++) {
        fprintf(out, "%s<vertex", ANY(gaps));
        for (int axis = 0; axis < 3; axis++) {
            fprintf(out, " %c=\"", 'x' + axis);
            fprintf(out, ANY(numbers), vx_test_between(seed, -100, 100));
            fputc('"', out);
        }
        fputs(i % 3 ? "/>" : i % 2 ? " />" : "></vertex>", out);
    }
    fputs("</vertices><triangles>", out);
    for (int i = 0; i < MOST_TRIANGLES; i++) {
        fprintf(out, "%s<triangle", ANY(gaps));
        for (int corner = 1; corner <= 3; corner++)
            fprintf(out, " v%d=\"%u\"", corner, vx_test_below(seed, 20));
        fprintf(out, "%s%s/>", ANY(extras), i % 2 ? " " : "");
    }
    fputs("</triangles></mesh>", out);
}

Test(threemf, the_fast_path_agrees_with_expat)
{
    for (uint64_t round = 0; round < 50; round++) {
        char *text;
        size_t size;
        FILE *out = open_memstream(&text, &size);
        fputs("<model><resources><colorgroup id='2'><color color='#010203'/>"
              "<color color='#040506'/></colorgroup><object id='1'>",
              out);
        write_random_mesh(out, &(uint64_t){round});
        fputs("</object></resources></model>", out);
        fclose(out);
        const struct drawing *drawings[2];
        for (int i = 0; i < 2; i++) {
            drawings[i] =
                draw_package(ENTRY(ROOT, text), ENTRY("Metadata/Slic3r_PE.config",
                                                      "; filament_colour = #111111;#222222\n"));
            /* The fast path takes double quotes only. */
            for (char *quote = text; (quote = strchr(quote, '"'));)
                *quote = '\'';
        }
        free(text);
        cr_assert(drawings[0]->count == MOST_TRIANGLES && drawings[1]->count == MOST_TRIANGLES);
        for (size_t i = 0; i < MOST_TRIANGLES; i++)
            cr_assert_arr_eq(&drawings[0]->triangles[i], &drawings[1]->triangles[i],
                             offsetof(struct triangle, uvs));
    }
}
