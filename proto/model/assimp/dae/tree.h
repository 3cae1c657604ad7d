/* A COLLADA file as a tree of elements in the arena, less what a still picture does not need. */
#pragma once

#include "proto/model/assimp/output.h"
#include "proto/model/xml.h"

struct vx_dae_element {
    const char *name;
    const char **attributes; /* names and values in turn, then NULL */
    struct vx_bytes text;    /* trimmed and terminated; only an element without children has any */
    struct vx_dae_element *parent, *children, *last_child, *next;
    const struct vx_dae_element *scope; /* the <geometry> or <effect> that it is in, or NULL */
    bool dropped;                       /* it is not written, nor are its children */
};

struct vx_dae {
    struct vx_ctx *ctx;
    struct vx_dae_element *root;
    VX_LIST(struct vx_dae_label) labels; /* sorted */
    bool has_controllers;
};

#define VX_DAE_EACH_CHILD(child, element) \
    for (struct vx_dae_element *child = (element)->children; child; child = child->next)

bool vx_dae_parse(struct vx_ctx *ctx, struct vx_bytes file, struct vx_dae *out);
void vx_dae_write(struct vx_output *output, const struct vx_dae_element *element);

static inline bool vx_dae_is(const struct vx_dae_element *element, const char *name)
{
    return strcmp(element->name, name) == 0;
}

/* "" when there is none. */
const char *vx_dae_attribute(const struct vx_dae_element *element, const char *name);
double vx_dae_number(const struct vx_dae_element *element, const char *name, double fallback);

/* `value` is borrowed. */
bool vx_dae_set(struct vx_ctx *ctx, struct vx_dae_element *element, const char *name,
                const char *value);
bool vx_dae_set_count(struct vx_ctx *ctx, struct vx_dae_element *element, const char *name,
                      uint64_t count);
/* To "#" and the id of `target`. */
bool vx_dae_set_url(struct vx_ctx *ctx, struct vx_dae_element *element, const char *name,
                    const struct vx_dae_element *target);

/* Appends a child. NULL is a failure of the job, and is passed on when it is the parent. */
struct vx_dae_element *vx_dae_add(struct vx_ctx *ctx, struct vx_dae_element *parent,
                                  const char *name);

/* The first of that name, or NULL, which `parent` may be too. */
struct vx_dae_element *vx_dae_child(const struct vx_dae_element *parent, const char *name);

/* The element of that name whose id (or sid, for a <newparam>) is `url`, with or without its "#".
 * Exporters repeat ids, so one in the scope of `near` comes first. NULL when there is none. */
struct vx_dae_element *vx_dae_find(const struct vx_dae *dae, const struct vx_dae_element *near,
                                   const char *name, const char *url);

/* Makes what was written the element's text. */
bool vx_dae_set_text(struct vx_dae_element *element, struct vx_output *output);
