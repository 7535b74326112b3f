#include "base/crew.h"

#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>

#include "base/memory.h"

static const double SPIN_SECONDS = 5e-4;

/* A number that only grows, and that threads can wait for. */
typedef struct {
    _Alignas(CACHE_LINE) _Atomic int64_t value;
    atomic_int sleepers;
    pthread_mutex_t lock;
    pthread_cond_t grown;
} counter;

static counter posted = {.lock = PTHREAD_MUTEX_INITIALIZER, .grown = PTHREAD_COND_INITIALIZER};
static counter finished = {.lock = PTHREAD_MUTEX_INITIALIZER, .grown = PTHREAD_COND_INITIALIZER};

static struct {
    _Alignas(CACHE_LINE) crew_job *job; /* NULL sends the threads home. */
    void *context;
    int size; /* 0 while nobody stands by */
    double spin_seconds;
} crew;

static void count_up(counter *c) {
    atomic_fetch_add(&c->value, 1);
    if (atomic_load(&c->sleepers) > 0) {
        pthread_mutex_lock(&c->lock);
        pthread_cond_broadcast(&c->grown);
        pthread_mutex_unlock(&c->lock);
    }
}

static void sleep_until(counter *c, int64_t value) {
    pthread_mutex_lock(&c->lock);
    atomic_fetch_add(&c->sleepers, 1);
    while (atomic_load(&c->value) < value) {
        pthread_cond_wait(&c->grown, &c->lock);
    }
    atomic_fetch_sub(&c->sleepers, 1);
    pthread_mutex_unlock(&c->lock);
}

static void wait_until(counter *c, int64_t value, double spin_seconds) {
    const double deadline = omp_get_wtime() + spin_seconds;
    while (atomic_load(&c->value) < value) {
        if (omp_get_wtime() >= deadline) {
            sleep_until(c, value);
        }
#ifdef __x86_64__
        __builtin_ia32_pause();
#endif
    }
}

static void post(crew_job *job, void *context) {
    crew.job = job;
    crew.context = context;
    count_up(&posted);
}

void crew_run(int threads, crew_job *job, void *context) {
    if (crew.size == 0) {
#pragma omp parallel num_threads(threads)
        job(omp_get_thread_num(), omp_get_num_threads(), context);
        return;
    }
    post(job, context);
    job(0, crew.size, context);
    wait_until(&finished, atomic_load(&posted.value) * (crew.size - 1), crew.spin_seconds);
}

static void serve(int thread, double spin_seconds) {
    for (int64_t next = 1;; next++) {
        wait_until(&posted, next, spin_seconds);
        if (crew.job == NULL) {
            return;
        }
        crew.job(thread, crew.size, crew.context);
        count_up(&finished);
    }
}

int crew_stand_by(int threads, int (*lead)(void *context), void *context) {
    int result = 0;
    /* With more threads than cores, one that spins keeps another from working. */
    crew.spin_seconds = threads <= omp_get_num_procs() ? SPIN_SECONDS : 0;
    atomic_store(&posted.value, 0);
    atomic_store(&finished.value, 0);
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() > 0) {
        serve(omp_get_thread_num(), crew.spin_seconds);
    } else {
        crew.size = omp_get_num_threads();
        result = lead(context);
        post(NULL, NULL);
    }
    crew.size = 0;
    return result;
}
