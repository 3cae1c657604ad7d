/* core.mk compiles this file for AVX2 on x86-64. Elsewhere it is never chosen. */
#include "core/raster/fill.h"
#include "core/raster/project.h"

const struct vx_kernel vx_kernel_avx2 = {project, fill, reveal};
