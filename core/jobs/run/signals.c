#include "jobs/run/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

#include "foundation/base/communicator.h"

static atomic_int stop_signal, checkpoint_asked;

static void note_signal(int number) {
    atomic_store(number == SIGUSR1 ? &checkpoint_asked : &stop_signal, number);
}

void signals_catch(void) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGUSR1, &action, NULL);
}

requests signals_poll(bool checkpoint_due) {
    double asked[] = {atomic_load(&stop_signal), atomic_exchange(&checkpoint_asked, 0) || checkpoint_due};
    comm_max(asked, 2);
    return (requests){(int)asked[0], asked[1] > 0};
}
