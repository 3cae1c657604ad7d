/* Colours painted onto triangles in PrusaSlicer, Bambu Studio and OrcaSlicer. */
#pragma once

#include <stdint.h>

/* The filament that covers most of a triangle with this paint code; 0 if that is the part's own,
 * or if the code cannot be read. */
uint32_t vx_3mf_painted_filament(const char *code, const char *end);
