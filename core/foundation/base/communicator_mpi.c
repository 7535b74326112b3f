/* The ranks of MPI's world. MPI's default error handler ends all processes if a call fails. */
#include "foundation/base/communicator.h"

#include <mpi.h>

#include "foundation/base/machine.h"
#include "foundation/base/memory.h"

enum { ANNOUNCEMENT, PAYLOAD, LARGEST_PIECE = 1 << 30 };

static int rank, size = 1, neighbours = 1;
static double processors = 1;
static MPI_Request *pending;
static int pending_count;

static double share_processors(MPI_Comm machine) {
    int own[MOST_PROCESSORS], users[MOST_PROCESSORS];
    mark_own_processors(own);
    MPI_Allreduce(own, users, MOST_PROCESSORS, MPI_INT, MPI_SUM, machine);
    return processor_share(own, users);
}

void comm_start(void) {
    int provided = 0;
    MPI_Comm machine;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    memory_ends_by(comm_abort);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours);
    processors = share_processors(machine);
    MPI_Comm_free(&machine);
}

bool comm_may_fork(void) {
    return false;
}

void comm_finish(void) {
    free(pending);
    MPI_Finalize();
}

/* Only the main thread may call MPI. When another ends this process, the launcher ends the rest. */
_Noreturn void comm_abort(int status) {
    int is_main = 0;
    MPI_Is_thread_main(&is_main);
    if (is_main) {
        MPI_Abort(MPI_COMM_WORLD, status);
    }
    _Exit(status);
}

int comm_rank(void) {
    return rank;
}

int comm_size(void) {
    return size;
}

int comm_local_size(void) {
    return neighbours;
}

double comm_processors(void) {
    return processors;
}

/* MPI counts in ints, so long transfers go in pieces. */
static int piece(int64_t done, int64_t count) {
    return (int)MIN(count - done, LARGEST_PIECE);
}

static void reduce(double *values, int64_t count, MPI_Op op) {
    for (int64_t done = 0; done < count; done += LARGEST_PIECE) {
        MPI_Allreduce(MPI_IN_PLACE, values + done, piece(done, count), MPI_DOUBLE, op, MPI_COMM_WORLD);
    }
}

void comm_max(double *values, int64_t count) {
    reduce(values, count, MPI_MAX);
}

void comm_sum(double *values, int64_t count) {
    reduce(values, count, MPI_SUM);
}

void comm_gather(double *values, const int64_t *starts) {
    int *counts = NEW(int, 2 * (int64_t)size), *places = counts + size;
    for (int64_t done = starts[0]; done < starts[size]; done += LARGEST_PIECE) {
        for (int i = 0; i < size; i++) {
            places[i] = MAX(piece(done, starts[i]), 0);
            counts[i] = MAX(piece(done, starts[i + 1]), 0) - places[i];
        }
        MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, values + done, counts, places, MPI_DOUBLE, MPI_COMM_WORLD);
    }
    free(counts);
}

void comm_broadcast(text *bytes, int from) {
    int64_t length = bytes->length;
    MPI_Bcast(&length, 1, MPI_INT64_T, from, MPI_COMM_WORLD);
    if (rank != from) {
        text_resize(bytes, length);
    }
    for (int64_t done = 0; done < length; done += LARGEST_PIECE) {
        MPI_Bcast(bytes->data + done, piece(done, length), MPI_BYTE, from, MPI_COMM_WORLD);
    }
}

void comm_send(const text *bytes, int to) {
    MPI_Isend(&bytes->length, 1, MPI_INT64_T, to, ANNOUNCEMENT, MPI_COMM_WORLD, APPEND(pending, pending_count));
    for (int64_t done = 0; done < bytes->length; done += LARGEST_PIECE) {
        MPI_Isend(bytes->data + done, piece(done, bytes->length), MPI_BYTE, to, PAYLOAD, MPI_COMM_WORLD,
                  APPEND(pending, pending_count));
    }
}

void comm_receive(text *bytes, int from) {
    int64_t length = 0;
    MPI_Recv(&length, 1, MPI_INT64_T, from, ANNOUNCEMENT, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    text_resize(bytes, length);
    for (int64_t done = 0; done < length; done += LARGEST_PIECE) {
        MPI_Irecv(bytes->data + done, piece(done, length), MPI_BYTE, from, PAYLOAD, MPI_COMM_WORLD,
                  APPEND(pending, pending_count));
    }
}

void comm_progress(void) {
    int finished = 0;
    if (pending_count > 0) {
        MPI_Testall(pending_count, pending, &finished, MPI_STATUSES_IGNORE);
    }
    pending_count = finished ? 0 : pending_count;
}

void comm_wait(void) {
    MPI_Waitall(pending_count, pending, MPI_STATUSES_IGNORE);
    pending_count = 0;
}
