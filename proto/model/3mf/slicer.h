/* What Bambu Studio, OrcaSlicer, PrusaSlicer and their kin keep beside the model. */
#pragma once

#include "proto/model/3mf/document.h"

/* Opaque sRGB by filament number; 0 where the project gives none. */
struct vx_3mf_palette {
    uint32_t colors[VX_3MF_FILAMENTS + 1];
};

/* Sets the roles and volumes of the root's objects and components, and fills a zeroed palette. */
bool vx_3mf_read_project(struct vx_ctx *ctx, struct vx_3mf_document *root,
                         struct vx_3mf_palette *palette);
