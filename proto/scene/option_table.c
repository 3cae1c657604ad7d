#include "proto/scene/options.h"

#include <math.h>

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define OPTION(key, type, field) \
    .name = (key), .kind = VX_KIND_##type, .offset = offsetof(struct vx_options, field)
#define RANGE(low, high) .least = (low), .most = (high)

const char *const vx_topology_names[] = {
    "triangle-list", "triangle-strip", "triangle-fan", "line-list",
    "line-strip",    "line-loop",      "point-list",   NULL};

static const char *const views[] = {"front", "back", "left", "right", "top", "bottom", "iso", NULL};

/* clang-format off */
const struct vx_option_info vx_option_table[VX_OPTION_COUNT] = {
    [VX_OPT_WIDTH] = {OPTION("width", INTEGER, width), .fallback = "512", RANGE(1, INFINITY),
        .help = "Pixels across; given alone, it makes a square"},
    [VX_OPT_HEIGHT] = {OPTION("height", INTEGER, height), .fallback = "512", RANGE(1, INFINITY),
        .help = "Pixels down; given alone, it makes a square"},
    [VX_OPT_BACKGROUND] = {OPTION("background", COLOR, background), .fallback = "transparent",
        .help = "The colour behind the geometry"},
    [VX_OPT_ANTIALIAS] = {OPTION("antialias", FLAG, antialias), .fallback = "true",
        .help = "Takes at least 4 samples a pixel"},
    [VX_OPT_CAMERA] = {OPTION("camera", CHOICE, camera), .fallback = "auto",
        .choices = NAMES("auto", "clip", "fit"),
        .help = "Whether positions are in clip space, or are lit and framed"},
    [VX_OPT_AZIMUTH] = {OPTION("azimuth", NUMBER, azimuth), .fallback = "35", RANGE(-1e6, 1e6),
        .help = "Degrees from the front towards +X"},
    [VX_OPT_ELEVATION] = {OPTION("elevation", NUMBER, elevation), .fallback = "25",
        RANGE(-360, 360), .help = "Degrees above the horizon"},
    [VX_OPT_VIEW] = {OPTION("view", CHOICE, view), .choices = views, .first_choice = VX_VIEW_FRONT,
        .help = "A named azimuth and elevation"},
    [VX_OPT_UP] = {OPTION("up", CHOICE, up), .fallback = "auto",
        .choices = NAMES("auto", "x", "y", "z", "-x", "-y", "-z"),
        .help = "The model's axis that points up"},
    [VX_OPT_PROJECTION] = {OPTION("projection", CHOICE, projection), .fallback = "perspective",
        .choices = NAMES("perspective", "orthographic"), .help = "The fit camera's projection"},
    [VX_OPT_FOV] = {OPTION("fov", NUMBER, fov), .fallback = "30", RANGE(0.1, 179),
        .help = "The field of view in degrees"},
    [VX_OPT_MARGIN] = {OPTION("margin", NUMBER, margin), .fallback = "0.05", RANGE(0, 0.49),
        .help = "The share of the picture left free on each side"},
    [VX_OPT_EYE] = {OPTION("eye", POINT, eye),
        .help = "Where the camera stands, in the model's coordinates"},
    [VX_OPT_TARGET] = {OPTION("target", POINT, target),
        .help = "What the camera looks at, in the model's coordinates"},
    [VX_OPT_COLOR] = {OPTION("color", COLOR, color),
        .help = "The colour of geometry that has none of its own"},
    [VX_OPT_SHADING] = {OPTION("shading", CHOICE, shading), .fallback = "auto",
        .choices = NAMES("auto", "unlit", "flat", "smooth", "normals", "depth"),
        .help = "How surfaces are coloured"},
    [VX_OPT_EDGES] = {OPTION("edges", CHOICE, edges), .fallback = "none",
        .choices = NAMES("none", "sharp", "all"), .help = "Which edges are outlined"},
    [VX_OPT_POINT_SIZE] = {OPTION("pointSize", NUMBER, point_size), .fallback = "auto",
        RANGE(0.1, 255), .takes_auto = true, .help = "Pixels across a point"},
    [VX_OPT_FORMAT] = {OPTION("format", CHOICE, format), .fallback = "png",
        .choices = NAMES("png", "jpeg", "webp"), .help = "The picture's format"},
    [VX_OPT_QUALITY] = {OPTION("quality", INTEGER, quality), .fallback = "85", RANGE(1, 100),
        .help = "The quality of a JPEG or WebP"},
    [VX_OPT_COMPRESSION] = {OPTION("compression", CHOICE, compression), .fallback = "fast",
        .choices = NAMES("fast", "small"), .help = "Whether to spend time on a smaller file"},
    [VX_OPT_VIEWS] = {OPTION("views", CHOICES, views), .choices = views,
        .first_choice = VX_VIEW_FRONT, .help = "A sheet of tiles, each width by height"},
    [VX_OPT_COLUMNS] = {OPTION("columns", INTEGER, columns), RANGE(1, INFINITY),
        .help = "Tiles in a row of the sheet; one row when left out"},
    [VX_OPT_TURNTABLE] = {OPTION("turntable", INTEGER, turntable), RANGE(0, INFINITY),
        .help = "Frames of one turn, as an animated PNG or WebP"},
    [VX_OPT_DURATION] = {OPTION("duration", NUMBER, duration), .fallback = "3", RANGE(0.01, 600),
        .help = "Seconds for one turn of the turntable"},
    [VX_OPT_DIMENSIONS] = {OPTION("dimensions", FLAG, dimensions), .fallback = "false",
        .help = "Writes the bounding box's measures into the picture"},
    [VX_OPT_SHADOW] = {OPTION("shadow", FLAG, shadow), .fallback = "false",
        .help = "Adds a soft contact shadow"},
    [VX_OPT_OUTPUT] = {OPTION("output", TEXT, output),
        .help = "The name of a buffer to return as bytes in place of a picture"},
    [VX_OPT_INPUT] = {OPTION("input", TEXT, input), .query_only = true,
        .help = "The body's format, in place of recognising it by content"},
    [VX_OPT_LAYOUT] = {OPTION("layout", TEXT, layout), .query_only = true,
        .help = "Reads the body as bare vertices: position:float32x3,color:unorm8x4"},
    [VX_OPT_TOPOLOGY] = {OPTION("topology", TEXT, topology), .choices = vx_topology_names,
        .query_only = true, .help = "How bare vertices are joined"},
};
/* clang-format on */
