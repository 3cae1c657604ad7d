/* Assimp's C interface catches every exception, and logs nothing unless it is asked to. */
#include "proto/model/assimp/library.h"

#include "proto/model/model.h"
#include "proto/model/path.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <stdio.h>
#include <strings.h>

struct file_system {
    struct vx_ctx *ctx;
    const struct vx_file *model;
    char model_name[256];
    uint64_t opened;
};

struct stream {
    struct aiFile file; /* first, so that Assimp's pointer is ours */
    struct vx_bytes bytes;
    size_t at;
};

static size_t read_stream(struct aiFile *file, char *out, size_t size, size_t count)
{
    struct stream *stream = (struct stream *)file;
    count = size ? VX_MIN(count, (stream->bytes.size - stream->at) / size) : 0;
    if (count)
        memcpy(out, stream->bytes.data + stream->at, count * size);
    stream->at += count * size;
    return count;
}

static size_t tell_stream(struct aiFile *file)
{
    return ((struct stream *)file)->at;
}

static size_t size_of_stream(struct aiFile *file)
{
    return ((struct stream *)file)->bytes.size;
}

static enum aiReturn seek_stream(struct aiFile *file, size_t offset, enum aiOrigin origin)
{
    struct stream *stream = (struct stream *)file;
    size_t base = origin == aiOrigin_SET   ? 0
                  : origin == aiOrigin_CUR ? stream->at
                                           : stream->bytes.size;
    /* A step backwards comes as an offset that has wrapped. */
    if (base + offset > stream->bytes.size)
        return aiReturn_FAILURE;
    stream->at = base + offset;
    return aiReturn_SUCCESS;
}

static struct aiFile *open_stream(struct aiFileIO *io, const char *name, const char *mode)
{
    struct file_system *system = (struct file_system *)io->UserData;
    struct vx_ctx *ctx = system->ctx;
    /* Some formats include other files, and so may include themselves. Recognising a format
     * alone opens the model dozens of times. */
    enum { FREE_OPENS = 256 };
    if (mode[0] != 'r' || ctx->error.code != VX_OK ||
        (++system->opened > FREE_OPENS &&
         !vx_within(ctx, VX_LIMIT_ENTRIES, system->opened - FREE_OPENS, "uses of side files")))
        return NULL;

    struct vx_file found = *system->model;
    if (strcmp(name, system->model_name) != 0 &&
        !(vx_files_find(ctx, system->model, name, &found) && found.path))
        return NULL;
    struct stream *stream = vx_alloc(ctx, 1, sizeof *stream);
    if (!stream)
        return NULL;
    *stream = (struct stream){.file = {.ReadProc = read_stream,
                                       .TellProc = tell_stream,
                                       .FileSizeProc = size_of_stream,
                                       .SeekProc = seek_stream},
                              .bytes = found.bytes};
    return &stream->file;
}

static void close_stream(struct aiFileIO *io, struct aiFile *file)
{
    vx_free(((struct file_system *)io->UserData)->ctx, file);
}

/* Assimp picks its reader by the name's extension, and some readers derive side files' names. */
static void name_model(struct file_system *system, const char *extension)
{
    const char *base = vx_path_base(system->model->path);
    if (strcasecmp(vx_path_extension(base), extension) == 0 &&
        strlen(base) < sizeof system->model_name)
        snprintf(system->model_name, sizeof system->model_name, "%s", base);
    else
        snprintf(system->model_name, sizeof system->model_name, "model.%s", extension);
}

static struct aiPropertyStore *create_settings(void)
{
    static const struct {
        const char *name;
        int value;
    } settings[] = {
        {AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1},      {AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, 0},
        {AI_CONFIG_IMPORT_FBX_READ_CAMERAS, 0},        {AI_CONFIG_IMPORT_FBX_READ_LIGHTS, 0},
        {AI_CONFIG_IMPORT_MDL_HL1_READ_ANIMATIONS, 0}, {AI_CONFIG_IMPORT_MD5_NO_ANIM_AUTOLOAD, 1}};
    struct aiPropertyStore *store = aiCreatePropertyStore();
    for (size_t i = 0; i < VX_COUNT(settings); i++)
        aiSetImportPropertyInteger(store, settings[i].name, settings[i].value);
    return store;
}

const struct aiScene *vx_assimp_load(struct vx_ctx *ctx, const struct vx_file *file,
                                     const char *extension)
{
    struct file_system system = {.ctx = ctx, .model = file};
    name_model(&system, extension);
    struct aiFileIO io = {open_stream, close_stream, (aiUserData)&system};
    struct aiPropertyStore *settings = create_settings();
    const struct aiScene *scene = aiImportFileExWithProperties(system.model_name, 0, &io, settings);
    aiReleasePropertyStore(settings);
    if (scene && ctx->error.code == VX_OK)
        return scene;

    if (scene)
        aiReleaseImport(scene);
    else if (strstr(aiGetErrorString(), "std::bad_alloc"))
        vx_fail(ctx, VX_E_LIMIT_EXCEEDED,
                "the %s file needs more memory than --%s allows; send a smaller model, or raise "
                "the limit",
                extension, vx_limit_flag(VX_LIMIT_MEMORY_MB));
    else
        vx_fail(ctx, VX_E_BAD_MODEL, "the %s file cannot be read (%.600s); export it again",
                extension, aiGetErrorString());
    return NULL;
}

bool vx_assimp_reads(const char *extension)
{
    char dotted[16];
    return *extension && !strpbrk(extension, ".* \t") &&
           snprintf(dotted, sizeof dotted, ".%s", extension) < (int)sizeof dotted &&
           aiIsExtensionSupported(dotted);
}
