#include "proto/scene/measure.h"
#include "tests/support/load.h"
#include "tests/support/placed.h"

#include <stdio.h>
#include <unistd.h>

/* Two instances, 2 apart, of a concave wall of area 6: 4 wide and 3 high, in inches, Z up. */
static struct vx_bytes wall(struct vx_ctx *ctx)
{
    return vx_test_file(ctx, "tests/fixtures/dae/wall.dae");
}

static struct vx_bytes wall_with(struct vx_ctx *ctx, const char *from, const char *to)
{
    return vx_test_edit(ctx, wall(ctx), from, to);
}

static struct vx_bytes textured_wall(struct vx_ctx *ctx)
{
    return wall_with(ctx, "<color>0.5 0.25 1 1</color>",
                     "<texture texture=\"sampler\" texcoord=\"uv\"/>");
}

static void assert_is_wall(struct vx_ctx *ctx, struct vx_bytes file)
{
    struct vx_scene scene = vx_test_placed_model(ctx, file);
    struct vx_measures measures;
    vx_assert_ok(ctx, vx_scene_measure(ctx, &scene, &measures));
    cr_assert_str_eq(scene.unit, "in");
    cr_assert_eq(scene.draws.count, 1);
    cr_assert_eq(measures.triangles, 8);
    cr_assert_float_eq(measures.area, 12, 1e-6);
    vx_assert_placed(&scene, 0, 1, 2, 1, 3, -2);
}

Test(assimp, dae_stands_upright_in_its_own_unit_however_it_is_written)
{
    static const char *const edits[][2] = {
        {"<?xml", "<?xml"},
        {"<?xml", "\xEF\xBB\xBF\r\n<?xml"},
        {"<color>0.5 0.25", "<color>\n\t 0.5\r\n0.25"},
        {"0.0254", "0,0254"},
        {"<node id=\"far\"", "<node name=\"B\xFCro &amp; &quot;&lt;\" id=\"far\""},
        {"<scene><instance_visual_scene url=\"#room\"/></scene>", ""},
        {"<library_nodes>",
         "<library_animations><animation><source><float_array count=\"2\">x"
         "</float_array></source></animation></library_animations><library_nodes>"},
        {"</polylist>", "</polylist><triangles count=\"0\"><p/></triangles>"},
        {"count=\"18\"", "count=\"4000000000\""},
        {"count=\"18\"", "count=\"3\""},
        {"count=\"6\" stride=\"3\"", ""},
        {"\"front\" count=\"1\"", "\"front\" count=\"6\""},
        {"4 0 1  1 0 1", "4,0 0 1D0\t+1. 0 .1e1"},
        {"name=\"Y\"", "name=\"y\""},
        {"url=\"#wall\"", "url=\"w%61ll\""},
        {"source=\"#corners\"", "source=\"corners\""},
        {"source=\"#uvs\"", "source=\"#gone\""},
        {"1 .25  .25 .25  .25 .75  0 .75  0 0  1 0", ""},
        {"  0 .75  0 0  1 0", ""},
        {"</vertices>", "<extra><p count=\"1e30\">x</p></extra></vertices>"},
        {"<translate>", "<scale/><translate>"},
        {"0.5 0.25 1 1", "0.5 0.25 1"},
        {"<float>1</float>", "<float/>"},
        {"url=\"#paint\"", "url=\"shader.fx\""},
        {"<init_from>maps/red%20bricks.png</init_from>", "<init_from/>"},
        {"url=\"#room\"", "url=\"#hall\""},
        {"<vcount>6</vcount><p>0 1 2 3 4 5</p>",
         "<input semantic=\"WEIGHT\" source=\"#uvs\" offset=\"1\"/>"
         "<vcount>0 6</vcount><p>0 9 1 9 2 9</p><p>3 9 4 9 5 9</p>"},
    };
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t i = 0; i < VX_COUNT(edits); i++)
        assert_is_wall(ctx, wall_with(ctx, edits[i][0], edits[i][1]));
    const char *text = vx_copy_text(ctx, wall(ctx).data, wall(ctx).size);
    assert_is_wall(ctx, vx_test_widen(ctx, text, 2, true, true));
    cr_assert_eq(ctx->warnings.raised, 0);
}

Test(assimp, a_dae_must_have_its_own_root)
{
    vx_assert_model_refused(vx_test_ctx(), vx_bytes_of("<mesh><COLLADA/></mesh>"), VX_E_BAD_MODEL,
                            "this with <mesh>");
}

Test(assimp, only_the_root_of_a_dae_is_searched_without_bound)
{
    struct vx_ctx *ctx = vx_test_ctx();
    char filler[4 * 2000 + 1], *end = filler;
    while (end < filler + sizeof filler - 1)
        end = stpcpy(end, "<a/>");
    assert_is_wall(ctx, wall_with(ctx, "<asset", vx_test_format("%s<asset", filler)));
    vx_assert_model_refused(ctx, wall_with(ctx, "<vertices", vx_test_format("%s<vertices", filler)),
                            VX_E_NO_GEOMETRY, "no faces");
}

Test(assimp, a_hole_in_a_dae_polygon_costs_only_itself)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes file = wall_with(ctx, "<polylist", "<polygons");
    file = vx_test_edit(ctx, file, "<vcount>6</vcount>", "<ph>");
    assert_is_wall(ctx, vx_test_edit(ctx, file, "</polylist>", "<h>0 1 5</h></ph></polygons>"));
    cr_assert(vx_test_warned(ctx, VX_W_UNSUPPORTED_FEATURE));
}

Test(assimp, dae_strips_and_fans_are_unrolled)
{
    static const struct {
        const char *opening, *closing;
        size_t primitives, second_starts_at;
    } cases[] = {{"<tristrips", "</tristrips>", 4, 2},
                 {"<trifans", "</trifans>", 4, 0},
                 {"<linestrips", "</linestrips>", 5, 1},
                 {"<lines", "</lines>", 3, 2},
                 {"<triangles", "</triangles>", 2, 3}};
    static const float corners[][3] = {{4, 0, 1}, {1, 0, 1}, {1, 0, 3}, {0, 0, 3}};
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_bytes file = wall_with(ctx, "<polylist", cases[i].opening);
        struct vx_scene scene =
            vx_test_placed_model(ctx, vx_test_edit(ctx, file, "</polylist>", cases[i].closing));
        cr_assert_eq(scene.draws.items[0].primitives, cases[i].primitives);
        vx_assert_attribute(&scene, 0, VX_POSITION,
                            vx_topology_corners(scene.draws.items[0].topology),
                            corners[cases[i].second_starts_at], 3, 0);
    }
}

Test(assimp, a_dae_far_from_the_origin_keeps_its_detail)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene = vx_test_placed_model(
        ctx, wall_with(ctx, "4 0 1  1 0 1  1 0 3  0 0 3  0 0 0  4 0 0",
                       "4000000.04 0 1  4000000.01 0 1  4000000.01 0 3  4e6 0 3  4e6 0 0  "
                       "4000000.04 0 0"));
    vx_assert_attribute(&scene, 0, VX_POSITION, 1, (float[]){0.01f, 0, 1}, 3, 1e-7f);
    vx_assert_placed(&scene, 0, 1, 3, 4e6, 3, -2);
}

Test(assimp, what_a_dae_lacks_costs_only_itself)
{
    struct vx_ctx *ctx = vx_test_ctx();
    assert_is_wall(ctx, wall_with(ctx, "<node id=\"near\">",
                                  "<node><instance_geometry url=\"door.dae#door\"/>"));
    cr_assert(vx_test_warned(ctx, VX_W_INVALID_GEOMETRY));
    assert_is_wall(ctx, vx_test_edit(ctx, textured_wall(ctx), "maps/red%20bricks.png", ""));
    cr_assert(vx_test_warned(ctx, VX_W_MISSING_TEXTURE));

    struct vx_bytes library = wall_with(ctx, "<library_nodes>", "<!--");
    struct vx_scene scene =
        vx_test_placed_model(ctx, vx_test_edit(ctx, library, "</scene>", "-->"));
    vx_assert_placed(&scene, 0, 0, 2, 1, 3, 0);
}

Test(assimp, a_dae_surface_may_have_the_name_of_its_image)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes file = vx_test_edit(ctx, textured_wall(ctx), "\"surface\"", "\"bricks\"");
    assert_is_wall(ctx, vx_test_edit(ctx, file, ">surface<", ">bricks<"));
    cr_assert(vx_test_warned(ctx, VX_W_MISSING_TEXTURE));
}

Test(assimp, an_unnamed_unit_becomes_metres)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene = vx_test_placed_model(ctx, wall_with(ctx, "0.0254", "5"));
    cr_assert_str_eq(scene.unit, "m");
    vx_assert_placed(&scene, 0, 1, 2, 5, 15, -10);
}

Test(assimp, colours_are_srgb_and_nothing_is_invisible)
{
    static const struct {
        const char *transparency;
        float alpha;
    } cases[] = {{"<float>1<", 1}, {"<float>0<", 1}, {"<float>0.25<", 0.25f}};
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        struct vx_scene scene =
            vx_test_placed_model(ctx, wall_with(ctx, "<float>1<", cases[i].transparency));
        const struct vx_material *material = scene.materials.items;
        cr_assert(material->has_color && !material->physical);
        cr_assert_float_eq(material->color[0], 0.2140, 1e-4);
        cr_assert_eq(material->color[3], cases[i].alpha);
        cr_assert_eq(material->alpha_mode, cases[i].alpha < 1 ? VX_ALPHA_BLEND : VX_ALPHA_OPAQUE);
    }
}

Test(assimp, a_dae_whose_solid_material_says_0_gives_transparency)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes file = wall_with(
        ctx, "</library_effects>",
        "<effect id='solid'><profile_COMMON><technique><lambert><transparent><color>1 1 1 1</color>"
        "</transparent><transparency><float>0</float></transparency></lambert></technique>"
        "</profile_COMMON></effect></library_effects><library_materials><material id='stone'>"
        "<instance_effect url='#solid'/></material></library_materials>");
    struct vx_scene scene =
        vx_test_placed_model(ctx, vx_test_edit(ctx, file, "<float>1<", "<float>0.25<"));
    cr_assert_eq(scene.materials.items[0].color[3], 0.75f);
}

Test(assimp, an_fbx_opacity_map_is_blended)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene = vx_test_placed_model(
        ctx,
        vx_test_edit(ctx, vx_test_file(ctx, "tests/fixtures/fbx/version6.fbx"),
                     "\"OO\", \"Texture::glaze\", \"Model::tiles\"",
                     "\"OP\", \"Texture::glaze\", \"Material::glazed\", \"TransparentColor\""));
    const struct vx_material *glazed = &scene.materials.items[scene.draws.items[1].material];
    cr_assert_eq(glazed->alpha_mode, VX_ALPHA_BLEND);
    cr_assert_eq(glazed->textures[VX_SLOT_OPACITY].image, 0);
}

Test(assimp, a_mesh_without_a_material_has_no_colour)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene = vx_test_placed_model(
        ctx, wall_with(ctx, "<instance_material symbol=\"front\" target=\"#painted\"/>", ""));
    cr_assert_not(scene.materials.items[scene.draws.items[0].material].has_color);
}

Test(assimp, textures_come_from_side_files)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_files *files = vx_files_create(ctx);
    struct vx_scene scene = {0};
    vx_assert_ok(ctx, vx_files_add(ctx, files, vx_bytes_of("Wall.DAE"), textured_wall(ctx)) &&
                          vx_files_add(ctx, files, vx_bytes_of("Maps/Red Bricks.png"),
                                       vx_bytes_of("picture")) &&
                          vx_read_model_among(ctx, files, NULL, &scene));
    const struct vx_texture *texture = &scene.materials.items[0].textures[VX_SLOT_COLOR];
    cr_assert(vx_bytes_start_with(scene.images.items[texture->image].bytes, "picture"));
    for (int i = 0; i < 6; i++)
        cr_assert_eq(texture->transform[i], VX_UV_FLIPPED[i]);
    vx_assert_attribute(&scene, 0, VX_UV, 2, (float[]){0.25f, 0.75f}, 2, 0);
}

Test(assimp, a_file_on_disk_is_not_a_side_file)
{
    static const char path[] = "tests/fixtures/fbx/skinned.fbx";
    cr_assert_eq(access(path, R_OK), 0);
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene = vx_test_placed_model(
        ctx, vx_test_edit(ctx, textured_wall(ctx), "maps/red%20bricks.png", path));
    cr_assert(scene.images.count == 0 && vx_test_warned(ctx, VX_W_MISSING_TEXTURE));

    /* A LightWave scene has Assimp itself load the models that it names. */
    char text[128];
    snprintf(text, sizeof text, "LWSC\n3\n\nLoadObjectLayer 1 %s\n", path);
    scene = (struct vx_scene){0};
    vx_assert_ok(ctx, vx_read_model(ctx, vx_bytes_of(text), "lws", &scene));
    cr_assert_eq(scene.draws.count, 0);

    struct vx_files *files = vx_files_create(ctx);
    vx_assert_ok(ctx, vx_files_add(ctx, files, vx_bytes_of("a.lws"), vx_bytes_of(text)) &&
                          vx_files_add(ctx, files, vx_bytes_of(path), vx_test_file(ctx, path)) &&
                          vx_read_model_among(ctx, files, "lws", &scene));
    cr_assert_eq(scene.draws.count, 1);
}

Test(assimp, dae_is_held_to_the_limits_first)
{
    struct vx_ctx *ctx = vx_test_ctx();
    vx_assert_model_refused(
        ctx,
        wall_with(ctx, "<node id=\"part\">", "<node id=\"part\"><instance_node url=\"#far\"/>"),
        VX_E_LIMIT_EXCEEDED, "--max-nesting");
    vx_assert_model_refused(ctx,
                            wall_with(ctx, "<COLLADA", "<!DOCTYPE a [<!ENTITY b \"c\">]><COLLADA"),
                            VX_E_LIMIT_EXCEEDED, "--max-xml-entities");
    vx_assert_model_refused(
        ctx, wall_with(ctx, "<library_nodes>", "<vertex_weights count=\"4e9\"/><library_nodes>"),
        VX_E_BAD_MODEL, "count");
    vx_assert_model_refused(ctx, wall_with(ctx, "4 0 1", "4 O 1"), VX_E_BAD_MODEL, "\"O\"");
    vx_assert_model_refused(ctx, wall_with(ctx, "</mesh>", ""), VX_E_BAD_MODEL, "XML");
    vx_assert_model_refused(ctx, wall_with(ctx, "4 5</p>", "4 50</p>"), VX_E_BAD_MODEL, "index");

    vx_assert_model_refused(ctx, wall_with(ctx, "0 0 0  4 0 0", ""), VX_E_BAD_MODEL, "index");
    vx_assert_model_refused(ctx, wall_with(ctx, "4 5</p>", "4(5</p>"), VX_E_BAD_MODEL, "<p>");

    char doubling[8192] = "<library_nodes>";
    size_t length = strlen(doubling);
    for (int i = 0; i < 50; i++)
        length += snprintf(doubling + length, sizeof doubling - length,
                           "<node id='n%d'><instance_node url='#n%d'/><instance_node url='#n%d'/>"
                           "</node>",
                           i, i + 1, i + 1);
    vx_assert_model_refused(ctx, wall_with(ctx, "<library_nodes>", doubling), VX_E_LIMIT_EXCEEDED,
                            "--max-nodes");
    vx_test_limits(ctx)->value[VX_LIMIT_TRIANGLES] = 7;
    vx_assert_model_refused(ctx, wall(ctx), VX_E_LIMIT_EXCEEDED, "--max-triangles");
}

/* A 2 by 1 quad under nodes that add up to (100, 20, 3). Its right edge follows a bone that has
 * moved up by 5. The material is as 3ds Max writes an opaque one: wholly "transparent". */
Test(assimp, text_fbx_is_posed_and_visible)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes plain = vx_test_file(ctx, "tests/fixtures/fbx/skinned.fbx");
    const struct vx_bytes files[] = {
        plain, vx_test_widen(ctx, vx_copy_text(ctx, plain.data, plain.size), 2, false, true),
        vx_test_edit(ctx, plain, "; FBX 7.4.0 project file\n", ""),
        vx_test_edit(ctx, plain, "FBXVersion: 7400", "FBXVersion: 7000")};
    for (size_t i = 0; i < VX_COUNT(files); i++) {
        struct vx_scene scene = vx_test_placed_model(ctx, files[i]);
        cr_assert_str_eq(scene.unit, "cm");
        vx_assert_placed(&scene, 0, 0, 0, 100, 20, 3);
        vx_assert_placed(&scene, 0, 0, 2, 102, 26, 3);
        cr_assert_eq(scene.materials.items[0].alpha_mode, VX_ALPHA_OPAQUE);
    }
}

/* The same quad lifted by 3, in millimetres with Z up, with a PNG over a black colour. */
Test(assimp, binary_fbx_brings_its_texture)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_scene scene =
        vx_test_placed_model(ctx, vx_test_file(ctx, "tests/fixtures/fbx/textured.fbx"));
    cr_assert_str_eq(scene.unit, "mm");
    vx_assert_placed(&scene, 0, 0, 2, 2, 3, -1);
    cr_assert(vx_bytes_start_with(scene.images.items[0].bytes, "\x89PNG"));
    cr_assert_eq(scene.materials.items[0].color[0], 1);
}

/* A red quad and a textured triangle, stretched to twice their width and moved by (10, 0, 3), in
 * inches with Z up. */
Test(assimp, fbx_6_keeps_its_nodes_colours_and_textures)
{
    static const char *const paths[] = {"tests/fixtures/fbx/version6.fbx",
                                        "tests/fixtures/fbx/version6-binary.fbx"};
    struct vx_ctx *ctx = vx_test_ctx();
    for (size_t i = 0; i < VX_COUNT(paths); i++) {
        struct vx_scene scene = vx_test_placed_model(ctx, vx_test_file(ctx, paths[i]));
        cr_assert_str_eq(scene.unit, "in");
        cr_assert_eq(scene.draws.count, 2);
        vx_assert_placed(&scene, 0, 0, 2, 12, 3, -1);
        vx_assert_placed(&scene, 1, 0, 1, 14, 3, 0);
        vx_assert_attribute(&scene, 1, VX_UV, 2, (float[]){0.5f, 0.75f}, 2, 0);
        const struct vx_material *red = &scene.materials.items[scene.draws.items[0].material];
        const struct vx_material *glazed = &scene.materials.items[scene.draws.items[1].material];
        cr_assert(red->color[0] == 1 && red->color[1] == 0);
        cr_assert_eq(red->textures[VX_SLOT_COLOR].image, VX_NONE);
        struct vx_bytes picture = scene.images.items[glazed->textures[VX_SLOT_COLOR].image].bytes;
        cr_assert(vx_bytes_start_with(picture, "\x89PNG") && vx_bytes_hold(picture, "IEND"));
    }
    cr_assert_eq(ctx->warnings.raised, 0);

    struct vx_bytes text = vx_test_file(ctx, paths[0]);
    vx_assert_model_refused(ctx, vx_test_edit(ctx, text, "Model::Scene", "Model::tiles"),
                            VX_E_LIMIT_EXCEEDED, "--max-nesting");
}

Test(assimp, fbx_is_held_to_the_limits_first)
{
    struct vx_ctx *ctx = vx_test_ctx();
    struct vx_bytes binary = vx_test_file(ctx, "tests/fixtures/fbx/textured.fbx");
    vx_assert_model_refused(ctx, vx_test_copy(ctx, binary.data, binary.size / 2), VX_E_BAD_MODEL,
                            "cut off");
    vx_assert_model_refused(ctx,
                            vx_test_edit(ctx, binary, "FBXVersionI\xE8\x1C", "FBXVersionI\xA8\x16"),
                            VX_E_BAD_MODEL, "older than");

    struct vx_bytes text = vx_test_file(ctx, "tests/fixtures/fbx/skinned.fbx");
    vx_assert_model_refused(ctx, vx_test_edit(ctx, text, "\"OO\", 10, 3", "\"OO\", 1, 3"),
                            VX_E_LIMIT_EXCEEDED, "--max-nesting");
    vx_assert_model_refused(ctx, vx_bytes_of("; FBX 7.4.0 project fileObjects:  {}"),
                            VX_E_BAD_MODEL, "--data-binary");

    vx_assert_model_refused(ctx, vx_test_edit(ctx, text, "\"OO\", 10, 3", "\"OO\", 1x, 3"),
                            VX_E_BAD_MODEL, "damaged");

    /* The first connection puts model 3 under the root; now it is under itself. */
    uint8_t *connection = memmem(binary.data, binary.size, "OOL\3", 4);
    connection[12] = 3;
    vx_assert_model_refused(ctx, binary, VX_E_LIMIT_EXCEEDED, "--max-nesting");

    uint8_t *count = memmem(binary.data, binary.size, "Verticesd", 9);
    count[9 + 3] = 0x7F;
    vx_assert_model_refused(ctx, binary, VX_E_LIMIT_EXCEEDED, "--max-unpacked-mb");

    char nested[1000] = "; FBX 7.4.0\n";
    for (char *end = nested + strlen(nested); end < nested + 900;)
        end = stpcpy(end, "A:{");
    vx_assert_model_refused(ctx, vx_bytes_of(nested), VX_E_LIMIT_EXCEEDED, "--max-nesting");
}

Test(assimp, reads_other_formats_by_name)
{
    struct vx_ctx *ctx = vx_test_ctx();
    cr_assert(vx_assimp_reads("3ds") && !vx_assimp_reads("docx") && !vx_assimp_reads(""));
    struct vx_scene scene = {0};
    vx_assert_ok(ctx, vx_read_model(ctx, vx_bytes_of("0 0 0  4 0 0  0 3 2\n"), "raw", &scene));
    cr_assert_null(scene.unit);
    vx_assert_attribute(&scene, 0, VX_POSITION, 2, (float[]){0, 3, 2}, 3, 0);
}

/* Assimp leaks the part of a scene that it had built when it refuses a file. */
const char *__lsan_default_suppressions(void)
{
    return "leak:libassimp.so";
}
