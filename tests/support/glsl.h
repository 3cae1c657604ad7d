/* Pieces of scenes with shaders of their own, written as for vx_test_json. */
#pragma once

#define GLSL_300 "#version 300 es\\nprecision highp float;"

/* A triangle over the whole picture, from no attributes. */
#define COVER "gl_Position = vec4(gl_VertexID / 2 * 4 - 1, (gl_VertexID & 1) * 4 - 1, 0, 1);"

/* The keys of a draw that paints everything `color`, an expression of the fragment shader. */
#define PAINT(declarations, color)                                                           \
    "'vertexCount':3,'shader':{'vertex':'" GLSL_300 "void main(){" COVER                     \
    "}','fragment':'" GLSL_300 declarations "out vec4 painted; void main(){painted = " color \
    ";}'}"

/* Likewise for an expression of the vertex shader. */
#define TINT(declarations, color)                                                   \
    "'vertexCount':3,'shader':{'vertex':'" GLSL_300 declarations                    \
    "out vec4 tint; void main(){" COVER "tint = " color ";}','fragment':'" GLSL_300 \
    "in vec4 tint; out vec4 painted; void main(){painted = tint;}'}"

/* The key of a shader that only captures. */
#define VERTEX_ONLY(source) "'shader':{'vertex':'" GLSL_300 source "'}"
