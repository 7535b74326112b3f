#include "jobs/run/progress.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "foundation/base/text.h"

enum { BAR_WIDTH = 30 };
static const double REDRAW_SECONDS = 0.1, LEAST_LOG_SECONDS = 2, MOST_LOG_SECONDS = 600, LOG_SHARE = 0.1;

progress progress_start(bool silent, double now, double share) {
    const char *style = getenv("HERMAX_PROGRESS");
    const bool bar = same(style, "bar") || (!same(style, "lines") && isatty(STDERR_FILENO));
    return (progress){silent, bar, false, now, share, now, share, NULL};
}

static bool is_due(const progress *p, double now, double share) {
    const double waited = now - p->last_time;
    if (p->terminal) {
        return waited >= REDRAW_SECONDS || !p->bar_shown;
    }
    return waited >= MOST_LOG_SECONDS || (waited >= LEAST_LOG_SECONDS && share - p->last_share >= LOG_SHARE);
}

void progress_update(progress *p, double now, double share) {
    if (p->shared != NULL) {
        *p->shared = share;
    }
    if (p->silent || share <= p->first_share || !is_due(p, now, share)) {
        return;
    }
    const double spent = now - p->first_time;
    const label left = seconds_label(spent * (1 - share) / (share - p->first_share));
    if (p->terminal) {
        const int filled = (int)(share * BAR_WIDTH);
        fprintf(stderr, "\r[%.*s%*s] %3.0f%%  %s left\033[K", filled, "##############################",
                BAR_WIDTH - filled, "", 100 * share, left.text);
        p->bar_shown = true;
    } else {
        fprintf(stderr, "%3.0f%% after %s, about %s left\n", 100 * share, seconds_label(spent).text, left.text);
    }
    p->last_time = now;
    p->last_share = share;
}

void progress_clear(progress *p) {
    if (p->bar_shown) {
        fprintf(stderr, "\r\033[K");
        p->bar_shown = false;
    }
}
