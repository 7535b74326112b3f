#include "numerics/mesh/buckets.h"

static bool is_stepped(const node *nodes, const int8_t *orders, int cell) {
    return orders[cell] != QUIET && nodes[cell].role != IN_ZONE;
}

/* Cells side by side that go to one bucket. */
typedef struct {
    int16_t first, end, home;
} run;

static int end_of_run(const node *nodes, const int8_t *orders, int first, int count) {
    int end = first + 1;
    while (end < count && orders[end] == orders[first] && nodes[end].class_id == nodes[first].class_id &&
           nodes[end].role == nodes[first].role) {
        end++;
    }
    return end;
}

void buckets_sort(const node *nodes, const int8_t *orders, int count, bucket_list *sorted) {
    run runs[LARGEST_TILE];
    uint16_t *ends[LARGEST_TILE];
    bucket *const buckets = sorted->buckets;
    int found = 0, run_count = 0;
    for (int first = 0, end = 0; first < count; first = end) {
        end = end_of_run(nodes, orders, first, count);
        if (!is_stepped(nodes, orders, first)) {
            continue;
        }
        int home = 0;
        while (home < found &&
               (buckets[home].order != orders[first] || buckets[home].class_id != nodes[first].class_id)) {
            home++;
        }
        if (home == found) {
            buckets[found++] = (bucket){nodes[first].class_id, orders[first], 0, NULL};
        }
        buckets[home].count += end - first;
        runs[run_count++] = (run){(int16_t)first, (int16_t)end, (int16_t)home};
    }
    for (int i = 0; i < found; i++) {
        buckets[i].cells = ends[i] = i == 0 ? sorted->cells : ends[i - 1] + buckets[i - 1].count;
    }
    for (const run *one = runs; one < runs + run_count && found > 0; one++) {
        uint16_t *next = ends[one->home];
        for (int cell = one->first, end = one->end; cell < end; cell++) {
            *next++ = (uint16_t)cell;
        }
        ends[one->home] = next;
    }
    sorted->count = found;
}
