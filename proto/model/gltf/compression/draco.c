#include "proto/model/gltf/compression/draco.h"

#include "proto/base/parallel.h"
#include "proto/model/gltf/accessor.h"
#include "proto/model/gltf/buffers.h"
#include "proto/model/gltf/compression/draco_shim.h"

struct job {
    struct vx_gltf *gltf;
    struct vx_gltf_primitive *primitive;
    const cJSON *extension;
    struct vx_bytes packed;
    struct vx_draco_counts counts;
    struct vx_draco *decoded;
};

static bool fail_damaged(const struct job *job)
{
    return vx_fail(job->gltf->ctx, VX_E_BAD_MODEL,
                   "the Draco data in bufferView %u is damaged or does not match its primitive; "
                   "compress the glTF again",
                   vx_gltf_index(job->extension, "bufferView"));
}

/* The accessors' counts have passed the limits, but the stream may declare others. */
static bool admit(struct job *job, uint64_t *total_faces)
{
    struct vx_gltf *gltf = job->gltf;
    struct vx_gltf_bytes *view = vx_gltf_view(gltf, vx_gltf_index(job->extension, "bufferView"));
    if (!view)
        return false;
    job->packed = view->bytes;
    struct vx_draco_counts declared;
    if (!vx_draco_peek(job->packed.data, job->packed.size, &declared))
        return fail_damaged(job);
    *total_faces += declared.faces;
    uint64_t least_bytes = 12 * ((uint64_t)declared.faces + declared.points) + job->packed.size;
    return vx_within(gltf->ctx, VX_LIMIT_TRIANGLES, *total_faces, "triangles") &&
           vx_gltf_spend(gltf, least_bytes);
}

static void decode(void *jobs, size_t index)
{
    struct job *job = (struct job *)jobs + index;
    job->decoded = vx_draco_decode(job->packed.data, job->packed.size, &job->counts);
}

static bool take_attribute(const struct job *job, int slot)
{
    struct vx_gltf_primitive *primitive = job->primitive;
    const char *name = primitive->names[slot];
    uint32_t id = vx_gltf_index(vx_gltf_member(job->extension, "attributes"), name);
    if (!*name || id == VX_NONE)
        return true;
    struct vx_format format;
    if (!vx_draco_format(job->decoded, id, &format))
        return fail_damaged(job);
    uint32_t declared = vx_gltf_index(vx_gltf_member(primitive->json, "attributes"), name);
    format.normalized = format.type != VX_FLOAT32 &&
                        vx_gltf_flag(vx_gltf_accessor_json(job->gltf, declared), "normalized");

    void *bytes;
    primitive->slots[slot] = vx_gltf_new_accessor(job->gltf, format, job->counts.points, &bytes);
    return primitive->slots[slot] &&
           (vx_draco_copy_attribute(job->decoded, id, primitive->slots[slot]->stride, bytes) ||
            fail_damaged(job));
}

static bool take_geometry(const struct job *job)
{
    if (!job->decoded || job->counts.faces >= VX_NONE / 3)
        return fail_damaged(job);
    for (int slot = 0; slot < VX_GLTF_SLOTS; slot++)
        if (!take_attribute(job, slot))
            return false;
    struct vx_gltf_primitive *primitive = job->primitive;
    if (!job->counts.faces || primitive->topology == VX_POINT_LIST)
        return true;

    void *indices;
    struct vx_format format = {.type = VX_UINT32, .count = 1};
    primitive->indices = vx_gltf_new_accessor(job->gltf, format, 3 * job->counts.faces, &indices);
    if (!primitive->indices)
        return false;
    vx_draco_copy_indices(job->decoded, indices);
    primitive->topology = VX_TRIANGLE_LIST;
    return true;
}

/* Only decoding runs in parallel, so that the first failure is the same every time. */
static bool run_batch(struct job *jobs, size_t count)
{
    vx_parallel_for(count, decode, jobs);
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        ok = ok && take_geometry(&jobs[i]);
        vx_draco_destroy(jobs[i].decoded);
    }
    return ok;
}

bool vx_gltf_unpack_draco(struct vx_gltf *gltf)
{
    struct job batch[32];
    size_t waiting = 0;
    uint64_t total_faces = 0;
    for (size_t i = 0; i < gltf->meshes.count; i++) {
        const struct vx_gltf_mesh *mesh = &gltf->meshes.items[i];
        for (size_t part = 0; mesh->parts && part < mesh->part_count; part++) {
            struct job job = {.gltf = gltf, .primitive = &mesh->parts[part]};
            job.extension = vx_gltf_extension(job.primitive->json, "KHR_draco_mesh_compression");
            if (!job.extension)
                continue;
            if (!admit(&job, &total_faces))
                return false;
            batch[waiting++] = job;
            if (waiting < VX_COUNT(batch))
                continue;
            if (!run_batch(batch, waiting))
                return false;
            waiting = 0;
        }
    }
    return run_batch(batch, waiting);
}
