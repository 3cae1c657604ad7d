#!/bin/sh
# A fountain of instanced sprites, whose positions and velocities are stepped by transform
# feedback. Each request returns the captured buffer, and the next sends it back as "state".
# Writes particles.png.
set -eu

render=${VERTEXD_URL:-http://localhost:8080}/v1/render
scenes=$(dirname "$0")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# Usage: step QUERY OUTPUT
step() {
    curl -sS --fail-with-body "$render?$1" -o "$2" \
        -F scene=@- -F state=@"$work/state" <"$scenes/particles.json"
}

curl -sS --fail-with-body "$render" --data-binary @"$scenes/particles-seed.json" -o "$work/state"
for _ in $(seq 24); do
    step output=next "$work/next"
    mv "$work/next" "$work/state"
done
step format=png particles.png
