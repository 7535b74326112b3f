#include "jobs/study/children.h"

#include <errno.h>
#include <omp.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "foundation/base/memory.h"
#include "foundation/base/status.h"
#include "foundation/base/text.h"

/* The child must not outlive a parent that is killed, and keep the folders locked. */
static _Noreturn void live(const child *self, pid_t parent, child_job *job, void *context) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent || dup2(self->log, STDERR_FILENO) < 0) {
        _exit(STATUS_SYSTEM);
    }
    const int status = job(context, self->share);
    fflush(stdout);
    _exit(status);
}

bool child_start(child *made, child_job *job, void *context) {
    *made = (child){.log = memfd_create("log", MFD_CLOEXEC),
                    .share = mmap(NULL, sizeof(double), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)};
    omp_pause_resource_all(omp_pause_hard); /* A child would wait for threads that it does not have. */
    fflush(stdout);
    const pid_t parent = getpid();
    made->id = made->share == MAP_FAILED || made->log < 0 ? -1 : fork();
    if (made->id == 0) {
        live(made, parent, job, context);
    }
    if (made->id < 0) {
        const int error = errno;
        free(child_release(made));
        errno = error;
    }
    return made->id > 0;
}

bool child_has_ended(child *running) {
    int how = 0;
    const pid_t found = waitpid(running->id, &how, WNOHANG);
    running->killer = found > 0 && WIFSIGNALED(how) ? WTERMSIG(how) : 0;
    running->status = found > 0 && WIFEXITED(how) ? WEXITSTATUS(how) : STATUS_SYSTEM;
    return found > 0 || (found < 0 && errno != EINTR);
}

char *child_release(child *ended) {
    text log = {0};
    char block[4096];
    text_add_bytes(&log, "", 0);
    for (ssize_t got = 0; ended->log >= 0 && (got = pread(ended->log, block, sizeof block, log.length)) > 0;) {
        text_add_bytes(&log, block, got);
    }
    if (ended->log >= 0) {
        close(ended->log);
    }
    if (ended->share != MAP_FAILED) {
        munmap((void *)ended->share, sizeof(double));
    }
    ended->id = 0;
    return log.data;
}
