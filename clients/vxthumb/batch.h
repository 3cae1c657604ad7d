/* Takes the models of a plan to the server, several at a time, and their pictures to disk. */
#pragma once

#include "clients/vxthumb/plan.h"

#include <signal.h>

/* Returns when all are settled, when the server is of no use, or soon after `*stop` is set. */
void batch_run(const struct arguments *arguments, const struct plan *plan, struct report *report,
               const volatile sig_atomic_t *stop);
