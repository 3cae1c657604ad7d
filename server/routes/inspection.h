#pragma once

#include <stdio.h>

/* Writes the JSON of /v1/inspect from a `struct vx_outcome`. */
void vx_write_inspection(FILE *out, const void *subject);
