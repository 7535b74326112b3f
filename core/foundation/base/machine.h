/* What the machine offers. */
#ifndef HERMAX_FOUNDATION_BASE_MACHINE_H
#define HERMAX_FOUNDATION_BASE_MACHINE_H

/* The bytes that one of so many processes may use: its share of the machine's memory or of its control group's limit,
 * and at most its own limit on the address space. */
double memory_share(int processes);
/* Of this program alone, without what ran in the process before it. */
double peak_memory(void);

enum { MOST_PROCESSORS = 8192 };

/* Sets the entries of the processors that this process may run on to 1, and the others to 0. */
void mark_own_processors(int marks[MOST_PROCESSORS]);
/* How many of those fall to it, if each is divided among its users: the sum of the marks of the machine's ranks. */
double processor_share(const int own[MOST_PROCESSORS], const int users[MOST_PROCESSORS]);
/* How many of its processors one of so many processes can keep busy, under its control group's quota of CPU time. */
int core_share(double processors, int processes);

/* The least limits of a process's control groups and their ancestors, or INFINITY. */
typedef struct {
    double memory, cores;
} group_limits;

/* From a file like /proc/self/cgroup, and a tree like /sys/fs/cgroup. */
group_limits read_group_limits(const char *listing_path, const char *root);

#endif
