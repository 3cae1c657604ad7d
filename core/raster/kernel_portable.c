#include "core/raster/fill.h"
#include "core/raster/project.h"

const struct vx_kernel vx_kernel_portable = {project, fill, reveal};
