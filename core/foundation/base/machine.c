#include "foundation/base/machine.h"

#include <math.h>
#include <omp.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include "foundation/base/memory.h"
#include "foundation/base/paths.h"

/* The number that is a file's first or second word, if it is positive; "max" and -1 stand for no limit. */
static double number_in(const char *folder, const char *name, bool second) {
    char *path = path_join(folder, name);
    text line = {0};
    const double number =
        read_file(path, 64, &line) ? strtod(line.data + (second ? strcspn(line.data, " ") : 0), NULL) : 0;
    free(line.data);
    free(path);
    return number > 0 ? number : NAN;
}

/* Version 2 of control groups has the first file of each pair, and version 1 the others. fmin passes over NaN. */
static void tighten(group_limits *least, const char *folder) {
    least->memory = fmin(least->memory, number_in(folder, "memory.max", false));
    least->memory = fmin(least->memory, number_in(folder, "memory.limit_in_bytes", false));
    least->cores = fmin(least->cores, number_in(folder, "cpu.max", false) / number_in(folder, "cpu.max", true));
    least->cores = fmin(least->cores,
                        number_in(folder, "cpu.cfs_quota_us", false) / number_in(folder, "cpu.cfs_period_us", false));
}

/* A line reads "0::/path" in version 2. In version 1 it reads "N:cpu,cpuacct:/path", in a tree named as its middle. */
static void follow_line(group_limits *least, const char *root, char *line) {
    strsep(&line, ":");
    const char *tree = strsep(&line, ":");
    if (line == NULL || (tree[0] != '\0' && strstr(tree, "cpu") == NULL && strstr(tree, "memory") == NULL)) {
        return;
    }
    for (char *end = line + strlen(line); end != NULL; end = strrchr(line, '/')) {
        *end = '\0';
        char *folder = string_format("%s/%s%s", root, tree, line);
        tighten(least, folder);
        free(folder);
    }
}

group_limits read_group_limits(const char *listing_path, const char *root) {
    group_limits least = {INFINITY, INFINITY};
    text listing = {0};
    char *rest = NULL;
    if (read_file(listing_path, 1 << 16, &listing)) {
        for (char *line = strtok_r(listing.data, "\n", &rest); line != NULL; line = strtok_r(NULL, "\n", &rest)) {
            follow_line(&least, root, line);
        }
    }
    free(listing.data);
    return least;
}

static group_limits own_limits(void) {
    static _Thread_local group_limits known; /* Some hundred system calls find them. */
    if (known.memory == 0) {
        known = read_group_limits("/proc/self/cgroup", "/sys/fs/cgroup");
    }
    return known;
}

double memory_share(int processes) {
    const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double share = fmin(machine, own_limits().memory) / processes;
    struct rlimit address_space;
    const bool limited = getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur != RLIM_INFINITY;
    return limited ? fmin(share, (double)address_space.rlim_cur) : share;
}

/* getrusage would count the launcher that the process was before it became this program. */
double peak_memory(void) {
    static const char KEY[] = "VmHWM:";
    text status = {0};
    const char *line = read_file("/proc/self/status", 1 << 16, &status) ? strstr(status.data, KEY) : NULL;
    const double bytes = line ? 1024 * strtod(line + strlen(KEY), NULL) : NAN;
    free(status.data);
    return bytes;
}

/* If OpenMP binds its threads, it has narrowed this one's mask to the first place, and the places tell the rest. */
static void mark_places(int marks[MOST_PROCESSORS]) {
    for (int place = 0; place < omp_get_num_places(); place++) {
        const int count = omp_get_place_num_procs(place);
        int *processors = NEW(int, count);
        omp_get_place_proc_ids(place, processors);
        for (int i = 0; i < count; i++) {
            marks[processors[i] % MOST_PROCESSORS] = 1;
        }
        free(processors);
    }
}

void mark_own_processors(int marks[MOST_PROCESSORS]) {
    cpu_set_t mask[MOST_PROCESSORS / CPU_SETSIZE];
    const bool known = sched_getaffinity(0, sizeof mask, mask) == 0;
    const long online = known ? 0 : sysconf(_SC_NPROCESSORS_ONLN);
    for (int i = 0; i < MOST_PROCESSORS; i++) {
        marks[i] = known ? CPU_ISSET_S((size_t)i, sizeof mask, mask) != 0 : i < online;
    }
    mark_places(marks);
}

double processor_share(const int own[MOST_PROCESSORS], const int users[MOST_PROCESSORS]) {
    double share = 0;
    for (int i = 0; i < MOST_PROCESSORS; i++) {
        share += own[i] ? 1.0 / users[i] : 0;
    }
    return share;
}

/* Rounded down, since threads that outrun their share are all held up at their next barrier. */
int core_share(double processors, int processes) {
    static const double ROUNDING = 1e-6;
    return (int)fmax(floor(fmin(processors, own_limits().cores / processes) + ROUNDING), 1);
}
