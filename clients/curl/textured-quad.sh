#!/bin/sh
# A textured quad from one buffer of interleaved positions and uvs, with its own shaders.
# Writes textured-quad.png.
set -eu

curl -sS --fail-with-body "${VERTEXD_URL:-http://localhost:8080}/v1/render" \
    --data-binary @"$(dirname "$0")/textured-quad.json" -o textured-quad.png
