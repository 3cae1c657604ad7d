/* Assimp's COLLADA parser refuses a whole file for a space before a colour, or for a fault in an
 * animation. It is given a plain copy instead: UTF-8, with text trimmed, and with only what a
 * still picture needs. */
#include "proto/base/names.h"
#include "proto/base/number.h"
#include "proto/base/text.h"
#include "proto/model/assimp/graph.h"
#include "proto/model/assimp/screen.h"
#include "proto/model/model.h"
#include "proto/model/xml.h"

#include <assimp/material.h>
#include <math.h>
#include <stdio.h>

struct copy {
    struct vx_ctx *ctx;
    size_t file_size;
    VX_LIST(char) text;
    size_t after_tag;        /* the length of `text` at the end of its last tag */
    uint32_t depth;          /* of open elements */
    uint32_t left_out_depth; /* of the open element that is being left out, or 0 */
    bool in_indices;
    char array_id[128]; /* of the latest array, whose accessor follows it */
    double array_count;
    struct vx_graph graph;
    VX_LIST(uint32_t) open_nodes;
    const char *scene_id;
    double metres_a_unit;
};

bool vx_is_dae(struct vx_bytes bytes)
{
    uint8_t buffer[8192];
    struct vx_bytes start = vx_bytes_after_space(vx_text_peek(bytes, buffer, sizeof buffer));
    return vx_bytes_start_with(start, "<") && vx_bytes_hold(start, "<COLLADA");
}

static bool put(struct copy *copy, const char *text)
{
    size_t length = strlen(text);
    if (!vx_list_reserve(copy->ctx, &copy->text, length))
        return false;
    memcpy(copy->text.items + copy->text.count, text, length);
    copy->text.count += length;
    return true;
}

static bool put_escaped(struct copy *copy, struct vx_bytes text)
{
    for (size_t at = 0; at < text.size;) {
        if (!vx_list_reserve(copy->ctx, &copy->text, text.size - at))
            return false;
        char *out = copy->text.items + copy->text.count;
        uint8_t byte = 0;
        for (; at < text.size && (byte = text.data[at]) != '&' && byte != '<' && byte != '"'; at++)
            *out++ = (char)VX_MAX(byte, ' ');
        copy->text.count = out - copy->text.items;
        if (at++ < text.size && !put(copy, byte == '&' ? "&amp;" : byte == '<' ? "&lt;" : "&quot;"))
            return false;
    }
    return true;
}

static bool put_tag(struct copy *copy, const char *opening, const char *element,
                    const char **attributes)
{
    while (copy->text.count > copy->after_tag && copy->text.items[copy->text.count - 1] == ' ')
        copy->text.count--;
    if (!put(copy, opening) || !put(copy, element))
        return false;
    for (; attributes && *attributes; attributes += 2)
        if (!(put(copy, " ") && put(copy, attributes[0]) && put(copy, "=\"") &&
              put_escaped(copy, vx_bytes_of(attributes[1])) && put(copy, "\"")))
            return false;
    copy->after_tag = copy->text.count + 1;
    return put(copy, ">");
}

static double number_in(const char **attributes, const char *name, double fallback)
{
    const char *text = vx_xml_attribute(attributes, name);
    double number;
    return text && vx_scan_local_double(text, text + strlen(text), &number) ? number : fallback;
}

/* The unit and the choice of scene are left out of the copy, and applied by us. */
static bool take_note(struct copy *copy, const char *element, const char **attributes)
{
    const char *id = NULL;
    if (copy->depth == 3 && strcmp(element, "unit") == 0)
        copy->metres_a_unit = number_in(attributes, "meter", 1);
    else if (strcmp(element, "instance_visual_scene") == 0)
        id = vx_xml_attribute(attributes, "url");
    else if (!copy->scene_id && strcmp(element, "visual_scene") == 0)
        id = vx_xml_attribute(attributes, "id");
    if (!id)
        return true;
    id += *id == '#';
    copy->scene_id = vx_copy_text(copy->ctx, id, strlen(id));
    return copy->scene_id != NULL;
}

static bool is_left_out(struct copy *copy, const char *element, const char **attributes)
{
    static const char *const unneeded[] = {"library_animations",
                                           "library_animation_clips",
                                           "library_cameras",
                                           "library_lights",
                                           "instance_camera",
                                           "instance_light",
                                           "contributor",
                                           "scene",
                                           "unit",
                                           NULL};
    static const char *const primitives[] = {"triangles", "polylist", "polygons", "lines",
                                             "tristrips", "trifans",  NULL};
    if (strcmp(element, "h") == 0 || strcmp(element, "linestrips") == 0) {
        vx_warn(copy->ctx, VX_W_UNSUPPORTED_FEATURE,
                "holes in polygons and line strips are left out; export the DAE triangulated");
        return true;
    }
    return vx_name_index(unneeded, element) >= 0 ||
           (vx_name_index(primitives, element) >= 0 && number_in(attributes, "count", 1) == 0);
}

/* A polygon with holes: its rim, a <p>, is kept without it. */
static bool is_wrapper(const char *element)
{
    return strcmp(element, "ph") == 0;
}

static bool is_node(const char *element)
{
    return strcmp(element, "node") == 0 || strcmp(element, "visual_scene") == 0;
}

static bool note_node(struct copy *copy, const char *element, const char **attributes)
{
    struct vx_ctx *ctx = copy->ctx;
    size_t open = copy->open_nodes.count;
    struct vx_graph_end parent = {.number = open ? copy->open_nodes.items[open - 1] : 0};
    if (strcmp(element, "instance_node") == 0) {
        const char *url = vx_xml_attribute(attributes, "url");
        return !url || *url != '#' ||
               vx_graph_link(ctx, &copy->graph, parent, (struct vx_graph_end){.label = url + 1});
    }
    struct vx_graph_end node = {.number = (uint32_t)copy->graph.nodes.count + 1};
    return !is_node(element) ||
           (vx_graph_add_node(ctx, &copy->graph, vx_xml_attribute(attributes, "id"),
                              vx_xml_attribute(attributes, "name")) &&
            vx_graph_link(ctx, &copy->graph, parent, node) &&
            vx_list_push(ctx, &copy->open_nodes, node.number));
}

static void note_array(struct copy *copy, const char **attributes, double count)
{
    const char *id = vx_xml_attribute(attributes, "id");
    snprintf(copy->array_id, sizeof copy->array_id, "#%s", id ? id : "");
    copy->array_count = count;
}

/* Assimp checks indices against an accessor's count, but not that count against the array. */
static bool put_accessor(struct copy *copy, const char **attributes, double count)
{
    const char *source = vx_xml_attribute(attributes, "source");
    if (!source || strcmp(source, copy->array_id) != 0)
        return put_tag(copy, "<", "accessor", attributes);
    double stride = fmax(floor(number_in(attributes, "stride", 1)), 1);
    double offset = fmax(floor(number_in(attributes, "offset", 0)), 0);
    double held = fmax(floor(copy->array_count / stride) - floor(offset / stride), 0);
    char numbers[3][24];
    snprintf(numbers[0], sizeof numbers[0], "%.10g", floor(fmin(count, held)));
    snprintf(numbers[1], sizeof numbers[1], "%.10g", stride);
    snprintf(numbers[2], sizeof numbers[2], "%.10g", offset);
    return put_tag(copy, "<", "accessor",
                   (const char *[]){"source", source, "count", numbers[0], "stride", numbers[1],
                                    "offset", numbers[2], NULL});
}

static bool on_start(void *user, const char *element, const char **attributes)
{
    struct copy *copy = user;
    copy->depth++;
    if (!take_note(copy, element, attributes))
        return false;
    if (!copy->left_out_depth && is_left_out(copy, element, attributes))
        copy->left_out_depth = copy->depth;
    if (copy->left_out_depth || is_wrapper(element))
        return true;
    /* Assimp reserves memory by these counts, and each thing counted takes a byte at least. */
    double count = number_in(attributes, "count", 0);
    if (!(count >= 0 && count <= (double)copy->file_size))
        return vx_fail(
            copy->ctx, VX_E_BAD_MODEL,
            "<%.40s> declares a count of %g, which the file cannot hold; export it again", element,
            count);
    if (strcmp(element, "accessor") == 0)
        return put_accessor(copy, attributes, count);
    if (strstr(element, "_array"))
        note_array(copy, attributes, count);
    copy->in_indices = strcmp(element, "p") == 0;
    return note_node(copy, element, attributes) && put_tag(copy, "<", element, attributes);
}

/* Assimp gives a mesh that has no material the one whose id sorts first. */
static bool put_default_material(struct copy *copy)
{
    return put(copy, "<library_effects><effect id=\"!\"/></library_effects><library_materials>"
                     "<material id=\"!\" name=\"" AI_DEFAULT_MATERIAL_NAME "\">"
                     "<instance_effect url=\"#!\"/></material></library_materials>");
}

/* Assimp needs this after the scenes, and some files have it before them or not at all. */
static bool put_choice_of_scene(struct copy *copy)
{
    if (!copy->scene_id)
        return vx_fail(copy->ctx, VX_E_NO_GEOMETRY,
                       "the DAE file has no <visual_scene>; export it with its scene");
    return put(copy, "<scene><instance_visual_scene url=\"#") &&
           put_escaped(copy, vx_bytes_of(copy->scene_id)) && put(copy, "\"/></scene>");
}

static bool on_end(void *user, const char *element)
{
    struct copy *copy = user;
    bool left_out = copy->left_out_depth != 0;
    if (copy->left_out_depth == copy->depth--)
        copy->left_out_depth = 0;
    if (left_out || is_wrapper(element))
        return true;
    copy->open_nodes.count -= is_node(element);
    copy->in_indices = false;
    return (copy->depth || (put_default_material(copy) && put_choice_of_scene(copy))) &&
           put_tag(copy, "</", element, NULL);
}

static bool on_text(void *user, struct vx_bytes piece)
{
    struct copy *copy = user;
    if (copy->text.count == copy->after_tag)
        piece = vx_bytes_after_space(piece);
    /* Assimp never gets past any other character there. */
    for (size_t i = 0; copy->in_indices && i < piece.size; i++)
        if (!vx_is_digit((char)piece.data[i]) && piece.data[i] > ' ' && piece.data[i] != '-')
            return vx_fail(copy->ctx, VX_E_BAD_MODEL,
                           "a <p> holds something other than indices; export the DAE again");
    return copy->left_out_depth || put_escaped(copy, piece);
}

bool vx_screen_dae(struct vx_ctx *ctx, struct vx_bytes *bytes, double *metres_a_unit)
{
    static const struct vx_xml_handlers handlers = {
        .start = on_start, .end = on_end, .text = on_text};
    struct copy copy = {.ctx = ctx, .file_size = bytes->size, .metres_a_unit = 1};
    if (!vx_list_reserve(ctx, &copy.text, bytes->size) ||
        !vx_xml_parse(ctx, *bytes, "the DAE file", &handlers, &copy) ||
        !vx_graph_check(ctx, &copy.graph))
        return false;
    *bytes = (struct vx_bytes){(const uint8_t *)copy.text.items, copy.text.count};
    *metres_a_unit = copy.metres_a_unit;
    return true;
}
