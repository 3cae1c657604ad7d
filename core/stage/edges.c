#include "core/stage/edges.h"

/* An edge from the joint at hand to a later one. */
struct spoke {
    uint32_t joint; /* plus 1; tells whether the entry is of the joint at hand */
    uint32_t from, to;
    uint32_t faces;
    bool forwards, creased;
};

struct search {
    const struct vx_faces *faces;
    struct spoke *spokes; /* by the joint that they lead to */
    bool sharp_only;
    VX_LIST(uint32_t) found;
};

static void meet(struct search *search, uint32_t joint, uint32_t from, bool forwards)
{
    const struct vx_faces *faces = search->faces;
    uint32_t to = vx_corner_after(from, forwards ? 1 : 2);
    if (faces->joint_of[to] <= joint)
        return;
    struct spoke *spoke = &search->spokes[faces->joint_of[to]];
    if (spoke->joint != joint + 1) {
        *spoke = (struct spoke){joint + 1, from, to, .faces = 1, .forwards = forwards};
        return;
    }
    /* Faces that wind alike pass along their shared edge in opposite directions. */
    const struct vx_face *first = &faces->items[spoke->from / 3], *second = &faces->items[from / 3];
    float cosine = vx_dot(first->normal, second->normal) * (spoke->forwards == forwards ? -1 : 1);
    spoke->creased = cosine < VX_CREASE_COSINE && first->area > 0 && second->area > 0;
    spoke->faces++;
}

static bool keep_if_wanted(struct vx_ctx *ctx, struct search *search, uint32_t from, uint32_t to)
{
    const struct spoke *spoke = &search->spokes[search->faces->joint_of[to]];
    if (!spoke->joint || spoke->from != from || spoke->to != to ||
        (search->sharp_only && spoke->faces == 2 && !spoke->creased))
        return true;
    return vx_list_push(ctx, &search->found, from) && vx_list_push(ctx, &search->found, to);
}

static bool is_collapsed(const struct vx_faces *faces, uint32_t corner)
{
    const uint32_t *joints = &faces->joint_of[corner - corner % 3];
    return joints[0] == joints[1] || joints[1] == joints[2] || joints[2] == joints[0];
}

bool vx_find_edges(struct vx_ctx *ctx, const struct vx_faces *faces, bool sharp_only,
                   struct vx_corners *out)
{
    struct search search = {.faces = faces, .sharp_only = sharp_only};
    search.spokes = vx_alloc_zero(ctx, faces->joint_count, sizeof *search.spokes);
    if (!search.spokes)
        return false;
    for (uint32_t joint = 0; joint < faces->joint_count; joint++) {
        const uint32_t *begin = faces->corners + faces->starts[joint];
        const uint32_t *end = faces->corners + faces->starts[joint + 1];
        for (const uint32_t *corner = begin; corner < end; corner++) {
            if (is_collapsed(faces, *corner))
                continue;
            meet(&search, joint, *corner, true);
            meet(&search, joint, *corner, false);
        }
        for (const uint32_t *corner = begin; corner < end; corner++)
            if (!keep_if_wanted(ctx, &search, *corner, vx_corner_after(*corner, 1)) ||
                !keep_if_wanted(ctx, &search, *corner, vx_corner_after(*corner, 2)))
                return false;
    }
    vx_free(ctx, search.spokes);
    *out = (struct vx_corners){search.found.items, search.found.count};
    return true;
}
