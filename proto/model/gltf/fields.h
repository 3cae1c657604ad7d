/* Reading glTF's JSON. Every function takes NULL, or a value of the wrong type, as absent. */
#pragma once

#include "proto/scene/buffer.h"

#include <cjson/cJSON.h>

const cJSON *vx_gltf_member(const cJSON *object, const char *key);
const cJSON *vx_gltf_extension(const cJSON *object, const char *name);

/* The first item of an array; follow `next` for the rest. */
const cJSON *vx_gltf_items(const cJSON *object, const char *key);

const char *vx_gltf_text(const cJSON *object, const char *key, const char *fallback);
double vx_gltf_number(const cJSON *object, const char *key, double fallback);
bool vx_gltf_flag(const cJSON *object, const char *key);

/* Overwrites as many of `out` as the array has, up to `count`; returns how many. */
size_t vx_gltf_numbers(const cJSON *object, const char *key, double *out, size_t count);

/* A count, offset or length. Anything but a whole number saturates, so it passes no check. */
uint64_t vx_gltf_size(const cJSON *object, const char *key);

/* VX_NONE when absent. Anything but a whole number gives an index that no array has. */
uint32_t vx_gltf_as_index(const cJSON *value);
uint32_t vx_gltf_index(const cJSON *object, const char *key);

/* The place of `text` in a list that ends in NULL, or -1. */
int vx_gltf_choice(const char *text, const char *const *choices);
