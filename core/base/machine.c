#include "base/machine.h"

#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/paths.h"

/* A group is bound by its ancestors' limits too. */
static double group_limit(const char *root, char *group, const char *file) {
    double least = INFINITY;
    for (char *end = group + strlen(group); end != NULL; end = strrchr(group, '/')) {
        *end = '\0';
        char *path = string_format("%s%s/%s", root, group, file);
        text number = {0};
        if (read_file(path, 64, &number) && strtod(number.data, NULL) > 0) {
            least = fmin(least, strtod(number.data, NULL));
        }
        free(number.data);
        free(path);
    }
    return least;
}

/* Each line reads "0::/path" in version 2 of control groups, and "N:memory:/path" in version 1. */
static double control_group_limit(void) {
    double least = INFINITY;
    text listing = {0};
    char *rest = NULL;
    if (read_file("/proc/self/cgroup", 1 << 16, &listing)) {
        for (char *line = strtok_r(listing.data, "\n", &rest); line != NULL; line = strtok_r(NULL, "\n", &rest)) {
            char *old_style = strstr(line, ":memory:");
            if (strncmp(line, "0::", 3) == 0) {
                least = fmin(least, group_limit("/sys/fs/cgroup", line + 3, "memory.max"));
            } else if (old_style != NULL) {
                least = fmin(least, group_limit("/sys/fs/cgroup/memory", old_style + 8, "memory.limit_in_bytes"));
            }
        }
    }
    free(listing.data);
    return least;
}

double memory_limit(void) {
    const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double limit = fmin(machine, control_group_limit());
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur != RLIM_INFINITY) {
        limit = fmin(limit, (double)address_space.rlim_cur);
    }
    return limit;
}

double peak_memory(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return 1024.0 * (double)usage.ru_maxrss;
}
