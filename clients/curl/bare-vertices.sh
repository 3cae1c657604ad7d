#!/bin/sh
# Vertices as they lie in memory, with their layout in the query. Each of these three is two
# signed bytes of position, which stand for -1 to 1, and four bytes of colour.
# Writes bare-vertices.png.
set -eu

render=${VERTEXD_URL:-http://localhost:8080}/v1/render

printf '\201\201\377\000\000\377\177\201\000\377\000\377\000\177\000\000\377\377' |
    curl -sS --fail-with-body "$render?layout=position:snorm8x2,color:unorm8x4" \
        --data-binary @- -o bare-vertices.png
