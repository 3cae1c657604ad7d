/* Writes records of an FBX 6 file as FBX 7 spells them in text. */
#pragma once

#include "proto/model/assimp/fbx/records.h"
#include "proto/model/assimp/output.h"

void vx_fbx_write_value(struct vx_output *output, const struct vx_fbx_value *value);

/* Those children of `record` that tell of a node, a material, a texture or the settings. */
void vx_fbx_write_fields(struct vx_output *output, const struct vx_fbx_record *record);

/* The contents of a Geometry record, from the mesh that `record` holds. */
void vx_fbx_write_mesh(struct vx_output *output, const struct vx_fbx_record *record);
