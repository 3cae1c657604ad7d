/* The formats that Assimp reads. A model is turned so that what its file calls up is +Y, as
 * viewers show it, and keeps its own unit. */
#include "proto/base/text.h"
#include "proto/model/assimp/import.h"
#include "proto/model/assimp/library.h"
#include "proto/model/assimp/screen.h"
#include "proto/model/xml.h"

#include <assimp/cimport.h>
#include <assimp/metadata.h>
#include <math.h>

static double read_metadata(const struct aiScene *source, const char *key, double fallback)
{
    const struct aiMetadata *metadata = source->mMetaData;
    for (unsigned i = 0; metadata && i < metadata->mNumProperties; i++) {
        const struct aiMetadataEntry *entry = &metadata->mValues[i];
        if (!entry->mData || strcmp(metadata->mKeys[i].data, key) != 0)
            continue;
        switch (entry->mType) {
        case AI_INT32: return *(const int32_t *)entry->mData;
        case AI_FLOAT: return *(const float *)entry->mData;
        case AI_DOUBLE: return *(const double *)entry->mData;
        default: break;
        }
    }
    return fallback;
}

/* The quarter or half turn that takes an axis (0 to 2) to +Y. */
static struct vx_matrix turn_upright(double axis, bool downwards)
{
    double s = downwards ? -1 : 1;
    if (axis == 0)
        return (struct vx_matrix){{0, s, 0, 0, -s, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}};
    if (axis == 2)
        return (struct vx_matrix){{1, 0, 0, 0, 0, 0, -s, 0, 0, s, 0, 0, 0, 0, 0, 1}};
    return (struct vx_matrix){{1, 0, 0, 0, 0, s, 0, 0, 0, 0, s, 0, 0, 0, 0, 1}};
}

/* A unit that has no name is converted to metres. */
static void set_unit(struct vx_scene *scene, double metres, struct vx_matrix *root)
{
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"mm", 0.001}, {"cm", 0.01}, {"m", 1}, {"in", 0.0254}, {"ft", 0.3048}};
    if (!isnormal(metres) || metres < 0)
        return;
    for (size_t i = 0; i < VX_COUNT(units); i++) {
        if (fabs(metres / units[i].metres - 1) < 1e-5) {
            scene->unit = units[i].name;
            return;
        }
    }
    scene->unit = "m";
    for (int i = 0; i < 15; i++)
        root->m[i] *= metres;
}

/* Assimp has already turned the formats that are not named here. */
static struct vx_matrix settle_root(const struct vx_import *import, double metres_a_unit)
{
    const struct aiScene *source = import->source;
    struct vx_matrix root = vx_import_matrix(&source->mRootNode->mTransformation);
    struct vx_matrix turn = vx_identity;
    if (vx_import_is(import, "fbx")) {
        turn = turn_upright(read_metadata(source, "UpAxis", 1),
                            read_metadata(source, "UpAxisSign", 1) < 0);
        metres_a_unit = read_metadata(source, "UnitScaleFactor", 1) / 100;
    } else if (vx_import_is(import, "blend") || vx_import_is(import, "amf")) {
        turn = turn_upright(2, false);
    }
    root = vx_matrix_multiply(&turn, &root);
    set_unit(import->scene, metres_a_unit, &root);
    return root;
}

static bool copy_scene(struct vx_import *import, double metres_a_unit)
{
    struct vx_ctx *ctx = import->ctx;
    const struct aiScene *source = import->source;
    if (!source->mRootNode || !source->mMeshes)
        return true;
    import->meshes = vx_alloc_zero(ctx, source->mNumMeshes, sizeof *import->meshes);
    import->materials = vx_alloc_zero(ctx, source->mNumMaterials, sizeof *import->materials);
    import->embedded_images = vx_alloc_zero(ctx, source->mNumTextures, sizeof(uint32_t));
    import->gives_transparency = vx_import_gives_transparency(import);
    struct vx_matrix root = settle_root(import, metres_a_unit);
    return import->meshes && import->materials && import->embedded_images &&
           vx_import_place_meshes(import, &root) && vx_import_draws(import);
}

static bool screen(struct vx_import *import, struct vx_bytes *bytes, double *metres_a_unit)
{
    if (vx_import_is(import, "fbx"))
        return vx_screen_fbx(import->ctx, bytes);
    if (vx_import_is(import, "dae"))
        return vx_screen_dae(import->ctx, bytes, metres_a_unit);
    /* Only a byte-order mark says for sure that a format of the long tail is text. */
    if ((vx_bytes_start_with(*bytes, "\xFF\xFE") || vx_bytes_start_with(*bytes, "\xFE\xFF") ||
         vx_bytes_start_with(*bytes, "\xEF\xBB\xBF")) &&
        !vx_text_decode(import->ctx, *bytes, bytes))
        return false;
    return !vx_bytes_start_with(*bytes, "<") ||
           vx_xml_parse(import->ctx, *bytes, "the model", NULL, NULL);
}

bool vx_read_assimp(struct vx_ctx *ctx, const struct vx_file *file, const char *extension,
                    struct vx_scene *scene)
{
    /* Assimp goes by content when the extension does not fit, so the screening has to as well. */
    struct vx_import import = {.ctx = ctx,
                               .file = file,
                               .scene = scene,
                               .extension = vx_is_dae(file->bytes)   ? "dae"
                                            : vx_is_fbx(file->bytes) ? "fbx"
                                                                     : extension};
    struct vx_file screened = *file;
    double metres_a_unit = 0;
    if (!screen(&import, &screened.bytes, &metres_a_unit) ||
        !(import.source = vx_assimp_load(ctx, &screened, import.extension)))
        return false;
    scene->up = VX_UP_Y;
    bool copied = copy_scene(&import, metres_a_unit);
    aiReleaseImport(import.source);
    return copied;
}
