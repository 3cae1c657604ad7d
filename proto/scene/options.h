/* What a client asks of the picture, in the query or at the top of a scene. */
#pragma once

#include "proto/base/context.h"

enum vx_camera_mode { VX_CAMERA_AUTO, VX_CAMERA_CLIP, VX_CAMERA_FIT };
enum vx_view {
    VX_VIEW_NONE,
    VX_VIEW_FRONT,
    VX_VIEW_BACK,
    VX_VIEW_LEFT,
    VX_VIEW_RIGHT,
    VX_VIEW_TOP,
    VX_VIEW_BOTTOM,
    VX_VIEW_ISO,
};
enum vx_up { VX_UP_AUTO, VX_UP_X, VX_UP_Y, VX_UP_Z, VX_UP_NEG_X, VX_UP_NEG_Y, VX_UP_NEG_Z };
enum vx_projection { VX_PERSPECTIVE, VX_ORTHOGRAPHIC };
enum vx_shading {
    VX_SHADING_AUTO,
    VX_SHADING_UNLIT,
    VX_SHADING_FLAT,
    VX_SHADING_SMOOTH,
    VX_SHADING_NORMALS,
    VX_SHADING_DEPTH,
};
enum vx_edges { VX_EDGES_NONE, VX_EDGES_SHARP, VX_EDGES_ALL };
enum vx_picture_format { VX_PNG, VX_JPEG, VX_WEBP };
enum vx_compression { VX_COMPRESSION_FAST, VX_COMPRESSION_SMALL };

enum vx_option {
    VX_OPT_WIDTH,
    VX_OPT_HEIGHT,
    VX_OPT_BACKGROUND,
    VX_OPT_ANTIALIAS,
    VX_OPT_CAMERA,
    VX_OPT_AZIMUTH,
    VX_OPT_ELEVATION,
    VX_OPT_VIEW,
    VX_OPT_UP,
    VX_OPT_PROJECTION,
    VX_OPT_FOV,
    VX_OPT_MARGIN,
    VX_OPT_EYE,
    VX_OPT_TARGET,
    VX_OPT_COLOR,
    VX_OPT_SHADING,
    VX_OPT_EDGES,
    VX_OPT_POINT_SIZE,
    VX_OPT_FORMAT,
    VX_OPT_QUALITY,
    VX_OPT_COMPRESSION,
    VX_OPT_VIEWS,
    VX_OPT_COLUMNS,
    VX_OPT_TURNTABLE,
    VX_OPT_DURATION,
    VX_OPT_DIMENSIONS,
    VX_OPT_SHADOW,
    VX_OPT_OUTPUT,
    /* These say how to read the body, so they stand in the query only. */
    VX_OPT_INPUT,
    VX_OPT_LAYOUT,
    VX_OPT_TOPOLOGY,
    VX_OPTION_COUNT
};

enum { VX_MAX_VIEWS = 16 };

struct vx_view_list {
    uint32_t count;
    enum vx_view items[VX_MAX_VIEWS];
};

/* Zero has nothing given. Fields that were not given hold their defaults only after
 * vx_options_resolve. Strings live in the arena that they were parsed with. */
struct vx_options {
    uint64_t given; /* bit n is enum vx_option n */
    uint32_t width, height;
    float background[4]; /* sRGB from 0 to 1, straight alpha */
    bool antialias;
    enum vx_camera_mode camera;
    double azimuth, elevation; /* degrees; when given, each overrides its half of `view` */
    enum vx_view view;
    enum vx_up up;
    enum vx_projection projection;
    double fov, margin;
    double eye[3], target[3];
    float color[4]; /* as background; the renderer has the default */
    enum vx_shading shading;
    enum vx_edges edges;
    double point_size; /* pixels; 0 is automatic */
    enum vx_picture_format format;
    uint32_t quality;
    enum vx_compression compression;
    struct vx_view_list views;
    uint32_t columns;   /* once resolved: at least 1, and no more than the tiles */
    uint32_t turntable; /* frames; 0 is a still picture */
    double duration;    /* seconds for one turn */
    bool dimensions, shadow;
    const char *output, *input, *layout, *topology; /* or NULL */
};

static inline bool vx_option_given(const struct vx_options *options, enum vx_option option)
{
    return options->given >> option & 1;
}

enum vx_option_kind {
    VX_KIND_INTEGER, /* uint32_t */
    VX_KIND_NUMBER,  /* double */
    VX_KIND_FLAG,    /* bool */
    VX_KIND_CHOICE,  /* an enum */
    VX_KIND_CHOICES, /* struct vx_view_list */
    VX_KIND_COLOR,
    VX_KIND_POINT,
    VX_KIND_TEXT,
};

/* One row drives the query, a scene's keys, the defaults and the checks of docs and OpenAPI. */
struct vx_option_info {
    const char *name;
    enum vx_option_kind kind;
    size_t offset;              /* of its field in struct vx_options */
    const char *fallback;       /* the default, as a client would write it; or NULL */
    double least, most;         /* for integers and numbers; infinite where there is no bound */
    const char *const *choices; /* ending in NULL; or NULL */
    unsigned first_choice;      /* the enum's value for the first of them */
    bool takes_auto;            /* "auto" stands for 0 */
    bool query_only;
    const char *help;
};

extern const struct vx_option_info vx_option_table[VX_OPTION_COUNT];

/* In the order of enum vx_topology, ending in NULL. */
extern const char *const vx_topology_names[];

/* Reads one option from its text. `pointer`, for errors, may be NULL. */
bool vx_option_set(struct vx_ctx *ctx, struct vx_options *options, enum vx_option option,
                   const char *text, const char *pointer);

/* Reads a colour for `name`, as the options do. */
bool vx_option_read_color(struct vx_ctx *ctx, const char *name, const char *text,
                          const char *pointer, float out[4]);

/* Keys that are the client's own, in a query and in a scene. */
static inline bool vx_key_is_ignored(const char *key)
{
    return key[0] == '_' || strcmp(key, "label") == 0;
}

/* Reads a raw query string, without its "?". Untrusted. */
bool vx_options_parse_query(struct vx_ctx *ctx, const char *query, struct vx_options *out);

/* Lays `query` over `scene` (which may be NULL) over the defaults, then checks the combination
 * and the limits on sides and pixels. `out` borrows their strings. */
bool vx_options_resolve(struct vx_ctx *ctx, const struct vx_options *query,
                        const struct vx_options *scene, struct vx_options *out);
