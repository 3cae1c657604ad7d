/* The front's end of one worker process. No call blocks. */
#pragma once

#include "server/jobs/queue.h"

#include <sys/types.h>

struct vx_process {
    pid_t pid;
    int channel;
    int output; /* its standard output and error, which reach the log only as quoted text */

    struct vx_report report;
    struct vx_payload *payload; /* NULL if the report has none, or there was no room for it */
    uint64_t received;          /* of the report, then of its payload */

    char line[512];
    size_t line_length;
};

/* Runs this binary again as a worker, with no secret and no descriptor of the front's. False
 * leaves the cause in errno. */
bool vx_process_start(struct vx_process *process, const struct vx_worker_config *config);

/* `descriptor` goes with the order unless it is -1. False means that the worker is broken. */
bool vx_process_send(struct vx_process *process, const struct vx_order *order, int descriptor);

enum vx_receipt {
    VX_RECEIPT_NONE,   /* nothing whole has come yet */
    VX_RECEIPT_REPORT, /* a checked one; release `payload` before the next call */
    VX_RECEIPT_INVALID,
    VX_RECEIPT_CLOSED,
    VX_RECEIPT_UNREAD, /* closed, with an order that it never read */
};

enum vx_receipt vx_process_receive(struct vx_process *process, struct vx_queue *queue);

/* Logs a bounded amount of what it has printed. False once it has closed its output. */
bool vx_process_relay_output(struct vx_process *process);

/* Frees all but the process itself. */
void vx_process_close(struct vx_process *process);
