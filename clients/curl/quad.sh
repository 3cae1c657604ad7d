#!/bin/sh
# Four vertices, each a position and a colour, in clip space.
# Writes quad.png.
set -eu

curl -sS --fail-with-body "${VERTEXD_URL:-http://localhost:8080}/v1/render" -o quad.png -d '{
  "vertices": [-0.5,-0.5, 1,0,0,1,   0.5,-0.5, 0,1,0,1,   -0.5,0.5, 0,0,1,1,   0.5,0.5, 1,1,0,1],
  "layout": {"arrayStride": 24, "attributes": [
    {"shaderLocation": 0, "offset": 0, "format": "float32x2"},
    {"shaderLocation": 1, "offset": 8, "format": "float32x4"}]},
  "indices": [0,1,2, 2,1,3]}'
