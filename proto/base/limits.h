/* What one job may spend. The daemon's settings table makes a flag of each row. */
#pragma once

#include <stdint.h>

/* name, flag, default, least, most, what it counts */
#define VX_LIMITS(X)                                                                            \
    X(BODY_MB, "max-body-mb", 256, 1, 4095, "MiB of a body, as sent and again after gzip")      \
    X(UNPACKED_MB, "max-unpacked-mb", 1024, 1, 16384,                                           \
      "MiB unpacked from archives and compressed meshes")                                       \
    X(ENTRIES, "max-entries", 10000, 1, 1000000, "entries of an archive or multipart body")     \
    X(SIDE, "max-side", 8192, 1, 16384, "pixels along one side of a picture")                   \
    X(PIXELS, "max-pixels", 67108864, 1, 1073741824, "pixels of all frames and tiles together") \
    X(TRIANGLES, "max-triangles", 30000000, 1, 1000000000,                                      \
      "triangles, lines and points after instancing")                                           \
    X(DRAWS, "max-draws", 65536, 1, 10000000, "draws of a scene, or mesh parts of a model")     \
    X(NODES, "max-nodes", 1000000, 1, 100000000,                                                \
      "nodes, components and placed parts of a model, after instancing")                        \
    X(BUFFERS_MB, "max-buffers-mb", 1024, 1, 16384, "MiB of a scene's buffers")                 \
    X(TEXTURE_SIDE, "max-texture-side", 16384, 1, 65535, "pixels along one side of a texture")  \
    X(TEXTURE_PIXELS, "max-texture-pixels", 536870912, 1, 17179869184,                          \
      "pixels of all textures together")                                                        \
    X(NESTING, "max-nesting", 256, 4, 900, "levels of JSON, XML, nodes or components")          \
    X(XML_ENTITIES, "max-xml-entities", 0, 0, 1000, "entities that an XML file declares")       \
    X(SHADER_KB, "max-shader-kb", 256, 1, 16384, "KiB of one shader's source")                  \
    X(MEMORY_MB, "worker-memory-mb", 4096, 256, 1048576, "MiB of a worker's memory")

#define X(name, ...) VX_LIMIT_##name,
enum vx_limit { VX_LIMITS(X) VX_LIMIT_COUNT };
#undef X

/* In the unit of each flag: MiB and KiB where its name says so. */
struct vx_limits {
    uint64_t value[VX_LIMIT_COUNT];
};

extern const struct vx_limits vx_default_limits;

/* Without the leading dashes. */
const char *vx_limit_flag(enum vx_limit limit);

/* The limit as a count: bytes for the flags in MiB or KiB. */
uint64_t vx_limit_amount(const struct vx_limits *limits, enum vx_limit limit);
