/* Triangulation in one sweep from the bottom up, after Hertel and Mehlhorn's plane-sweep method.
 * The sweep line meets the inside of the polygon in spans. Below each span hangs a chain of points
 * that still lack triangles; a new point joins a chain and cuts off whatever it can see of it. */
#include "proto/model/mesh/outline.h"

#include <math.h>
#include <stdlib.h>

struct link {
    struct link *left, *right;
    uint32_t point;
};

struct span {
    struct span *child[2];           /* a splay tree, ordered from left to right */
    struct link *first, *last, *top; /* the chain, from the left edge to the right, and its peak */
};

struct event {
    double y, x;
    uint32_t point;
};

/* Edge n runs from point n to the next: down the left of a span, or up the right of one. */
struct sweep {
    struct vx_outline outline;
    const uint32_t *triangles_end;
    struct span *root, *free_spans;
    struct link *free_links;
    struct span **span_of_edge;
    struct event *events;
};

uint64_t vx_outline_sweep_memory(uint32_t count)
{
    return (uint64_t)count * (sizeof(struct span) + 3 * sizeof(struct link) +
                              sizeof(struct span *) + sizeof(struct event));
}

static int compare_events(const void *first, const void *second)
{
    const struct event *a = first, *b = second;
    if (a->y != b->y)
        return a->y < b->y ? -1 : 1;
    if (a->x != b->x)
        return a->x < b->x ? -1 : 1;
    return (a->point > b->point) - (a->point < b->point);
}

static struct event event_at(const struct vx_outline *outline, uint32_t point)
{
    return (struct event){outline->points[point].y, outline->points[point].x, point};
}

static void sort_events(struct sweep *sweep)
{
    for (uint32_t i = 0; i < sweep->outline.count; i++)
        sweep->events[i] = event_at(&sweep->outline, i);
    qsort(sweep->events, sweep->outline.count, sizeof *sweep->events, compare_events);
}

/* By far less than a float resolves, along the bisector of its corner. */
static void nudge_inwards(struct vx_outline *outline, uint32_t index)
{
    struct vx_outline_point *point = &outline->points[index];
    const struct vx_outline_point *from = &outline->points[point->previous];
    const struct vx_outline_point *to = &outline->points[point->next];
    double in = hypot(point->x - from->x, point->y - from->y);
    double out = hypot(to->x - point->x, to->y - point->y);
    double x = (from->y - point->y) / in + (point->y - to->y) / out;
    double y = (point->x - from->x) / in + (to->x - point->x) / out;
    double length = hypot(x, y);
    if (length > 0) {
        point->x += x / length * outline->extent * 0x1p-32;
        point->y += y / length * outline->extent * 0x1p-32;
    }
}

/* The ends of a bridge to a hole are each visited twice. Parting them opens the bridge into a
 * slit, and the polygon becomes a simple one. */
static bool part_twins(struct sweep *sweep)
{
    bool parted = false;
    for (uint32_t i = 1; i < sweep->outline.count; i++) {
        const struct event *a = &sweep->events[i - 1], *b = &sweep->events[i];
        if (a->x == b->x && a->y == b->y) {
            nudge_inwards(&sweep->outline, a->point);
            nudge_inwards(&sweep->outline, b->point);
            parted = true;
        }
    }
    return parted;
}

static bool starts_left_of(const struct sweep *sweep, const struct span *span, uint32_t point)
{
    uint32_t low = span->first->point, high = sweep->outline.points[low].previous;
    return high != point && vx_outline_turn(&sweep->outline, low, high, point) < 0;
}

/* Top-down splaying (Sleator and Tarjan): a span next to the point becomes the root. */
static struct span *splay(const struct sweep *sweep, struct span *root, uint32_t point)
{
    if (!root)
        return NULL;
    struct span *passed[2] = {NULL, NULL};
    struct span **hook[2] = {&passed[0], &passed[1]};
    for (;;) {
        int way = starts_left_of(sweep, root, point);
        struct span *child = root->child[way];
        if (child && starts_left_of(sweep, child, point) == way) {
            root->child[way] = child->child[!way];
            child->child[!way] = root;
            root = child;
            child = root->child[way];
        }
        if (!child)
            break;
        *hook[!way] = root;
        hook[!way] = &root->child[way];
        root = child;
    }
    for (int side = 0; side < 2; side++) {
        *hook[side] = root->child[side];
        root->child[side] = passed[side];
    }
    return root;
}

/* Cuts the tree at a point; each half has the span nearest to it as its root. */
static bool cut_tree(struct sweep *sweep, uint32_t point, struct span *halves[2])
{
    halves[0] = halves[1] = NULL;
    struct span *root = splay(sweep, sweep->root, point);
    if (!root)
        return true;
    int way = starts_left_of(sweep, root, point);
    halves[!way] = root;
    halves[way] = splay(sweep, root->child[way], point);
    root->child[way] = NULL;
    return !halves[way] || !halves[way]->child[!way];
}

static struct link *new_link(struct sweep *sweep, uint32_t point)
{
    *sweep->free_links = (struct link){.point = point};
    return sweep->free_links++;
}

static struct span *insert_span(struct sweep *sweep, struct span *halves[2], struct link *only)
{
    *sweep->free_spans = (struct span){{halves[0], halves[1]}, only, only, only};
    sweep->root = sweep->free_spans++;
    return sweep->root;
}

static bool remove_span(struct sweep *sweep, const struct span *span, uint32_t point)
{
    struct span *halves[2];
    if (!cut_tree(sweep, point, halves) || !halves[1] || halves[1] != span)
        return false;
    sweep->root = halves[0] ? halves[0] : span->child[1];
    if (halves[0])
        halves[0]->child[1] = span->child[1];
    return true;
}

static bool cut_off(struct sweep *sweep, uint32_t a, uint32_t b, uint32_t c)
{
    if (vx_outline_turn(&sweep->outline, a, b, c) <= 0 ||
        sweep->outline.triangles == sweep->triangles_end)
        return false;
    vx_outline_emit(&sweep->outline, a, b, c);
    return true;
}

static void join_on_left(struct sweep *sweep, struct span *span, struct link *link)
{
    struct link *seen = span->first;
    while (seen->right && cut_off(sweep, link->point, seen->point, seen->right->point))
        seen = seen->right;
    link->right = seen;
    seen->left = span->first = span->top = link;
    sweep->span_of_edge[sweep->outline.points[link->point].previous] = span;
}

static void join_on_right(struct sweep *sweep, struct span *span, struct link *link)
{
    struct link *seen = span->last;
    while (seen->left && cut_off(sweep, seen->left->point, seen->point, link->point))
        seen = seen->left;
    link->left = seen;
    seen->right = span->last = span->top = link;
    sweep->span_of_edge[link->point] = span;
}

/* Both edges go up: a new span begins, or a notch divides the one that the point lies in. */
static bool open_at(struct sweep *sweep, uint32_t point)
{
    const struct vx_outline_point *at = &sweep->outline.points[point];
    struct span *halves[2];
    if (!cut_tree(sweep, point, halves))
        return false;
    if (vx_outline_turn(&sweep->outline, at->previous, point, at->next) > 0) {
        struct span *span = insert_span(sweep, halves, new_link(sweep, point));
        sweep->span_of_edge[at->previous] = sweep->span_of_edge[point] = span;
        return true;
    }
    struct span *left = halves[0];
    if (!left)
        return false;
    struct link *top = left->top, *twin = new_link(sweep, top->point);
    struct span *right = insert_span(sweep, halves, twin);
    if (top->right) {
        twin->right = top->right;
        twin->right->left = twin;
        right->last = left->last;
    }
    sweep->span_of_edge[right->last->point] = right;
    top->right = NULL;
    left->last = top;
    join_on_right(sweep, left, new_link(sweep, point));
    join_on_left(sweep, right, new_link(sweep, point));
    return true;
}

/* Both edges come from below: a span ends, or two become one. */
static bool close_at(struct sweep *sweep, uint32_t point)
{
    struct span *left = sweep->span_of_edge[sweep->outline.points[point].previous];
    struct span *right = sweep->span_of_edge[point];
    if (!remove_span(sweep, right, point))
        return false;
    struct link *link = new_link(sweep, point);
    join_on_right(sweep, left, link);
    if (left == right)
        return link->left == left->first;
    join_on_left(sweep, right, link);
    left->last = right->last;
    sweep->span_of_edge[left->last->point] = left;
    return true;
}

static bool pass(struct sweep *sweep, const struct event *event)
{
    uint32_t point = event->point, previous = sweep->outline.points[point].previous;
    struct event from = event_at(&sweep->outline, previous);
    struct event to = event_at(&sweep->outline, sweep->outline.points[point].next);
    bool from_below = compare_events(&from, event) < 0, to_below = compare_events(&to, event) < 0;
    if (from_below == to_below)
        return from_below ? close_at(sweep, point) : open_at(sweep, point);
    if (from_below)
        join_on_right(sweep, sweep->span_of_edge[previous], new_link(sweep, point));
    else
        join_on_left(sweep, sweep->span_of_edge[point], new_link(sweep, point));
    return true;
}

bool vx_outline_sweep(struct vx_outline *outline, void *memory)
{
    size_t count = outline->count;
    struct sweep sweep = {.outline = *outline,
                          .triangles_end = outline->triangles + 3 * (count - 2),
                          .free_spans = memory};
    sweep.free_links = (struct link *)(sweep.free_spans + count);
    sweep.span_of_edge = (struct span **)(sweep.free_links + 3 * count);
    sweep.events = (struct event *)(sweep.span_of_edge + count);

    sort_events(&sweep);
    if (part_twins(&sweep))
        sort_events(&sweep);
    for (size_t i = 0; i < count; i++)
        if (!pass(&sweep, &sweep.events[i]))
            return false;
    return sweep.outline.triangles == sweep.triangles_end;
}
