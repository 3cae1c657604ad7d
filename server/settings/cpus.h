#pragma once

/* The CPUs that this process may run on, or its cgroup's quota rounded up if that is less. */
unsigned vx_usable_cpus(void);

/* The tightest CPU quota on the process's cgroup (v1 or v2) and its ancestors, in CPUs; infinite
 * without one. `root` is put before every path: "" for the real ones. */
double vx_cgroup_cpu_quota(const char *root);
