#include "input/sources/shaped.h"

#include <math.h>
#include <strings.h>

#include "input/sources/band.h"
#include "input/sources/measured.h"
#include "physics/problem/waveform.h"

bool has_band(const item *entry) {
    for (const char *const *key = OMEGA_KEYS; *key != NULL; key++) {
        if (item_get(entry, *key) != NULL && item_get(entry, *key)->type == ITEM_MAP) {
            return true;
        }
    }
    return false;
}

static bool has_spectral_phase(const item *entry) {
    return item_get(entry, "gdd") != NULL || item_get(entry, "tod") != NULL;
}

bool is_shaped_by_spectrum(const item *entry) {
    return has_band(entry) || item_get(entry, "spectrum") != NULL || has_spectral_phase(entry);
}

static void refuse_envelope(reader *r, item *entry, const char *what) {
    for (const char *const *key = KEYS("envelope", "duration", "chirp"); *key != NULL; key++) {
        if (item_get(entry, *key) != NULL) {
            refuse(r, item_get(entry, *key), "%s sets the pulse's shape, so it has no use for '%s'; %s", what, *key,
                   same(*key, "chirp") ? "stretch it with 'gdd'" : "remove that, or give one carrier");
        }
    }
}

static pulse_spectrum read_band_pulse(reader *r, item *entry, const source *wave) {
    refuse_envelope(r, entry, "a band");
    if (wave->band[0] == 0) {
        return (pulse_spectrum){0};
    }
    band_pulse *pulse = KEEP(r, band_pulse, 1);
    *pulse = band_pulse_for(wave->band, wave->ellipticity != 0 || wave->focus != 0 || wave->phase != 0 ||
                                            has_spectral_phase(entry));
    if (pulse->centre == 0) {
        report_add(r->messages, NOTICE, wave->where,
                   "one pulse covers a band of 1 to 11; this one is weak below a tenth of its highest frequency, so "
                   "results there are less accurate");
    }
    return band_spectrum(pulse);
}

/* Both a Gaussian and a sech are their own transforms: f(t / time) becomes f((omega - carrier) / width). */
typedef struct {
    double carrier, width;
    bool sech;
} plain_pulse;

static double complex plain_value(const void *shape, double omega) {
    const plain_pulse *pulse = shape;
    const double u = (omega - pulse->carrier) / pulse->width;
    return pulse->sech ? 1 / cosh(u) : exp(-u * u / 2);
}

static pulse_spectrum read_plain_pulse(reader *r, item *entry, source *wave) {
    item *envelope = item_get(entry, "envelope");
    const char *name = read_text(r, envelope, "gaussian");
    const bool sech = strcasecmp(name, "sech") == 0;
    if (!sech && strcasecmp(name, "gaussian") != 0) {
        refuse(r, envelope, "'gdd' and 'tod' need a gaussian or sech envelope, a band or a measured spectrum");
        return (pulse_spectrum){0};
    }
    if (item_get(entry, "chirp") != NULL) {
        refuse(r, item_get(entry, "chirp"), "'chirp' and a spectral phase would each stretch the pulse; give one");
    }
    if (wave->omega == 0 && r->messages->errors == 0) {
        refuse(r, entry, "'gdd' and 'tod' are taken at the carrier, so this source needs one");
    }
    const double duration = read_number(r, require(r, entry, "duration"), DURATION, POSITIVE, 1);
    const double time = duration / (2 * (sech ? acosh(M_SQRT2) : sqrt(M_LN2)));
    plain_pulse *pulse = KEEP(r, plain_pulse, 1);
    *pulse = (plain_pulse){wave->omega, (sech ? 2 / M_PI : 1) / time, sech};
    /* Where f is BAND_EDGE, and where it is 1e-10. */
    const double edge = sech ? acosh(1 / BAND_EDGE) : sqrt(-2 * log(BAND_EDGE)), tail = sech ? 23.7 : 6.8;
    wave->band[1] = wave->omega + edge * pulse->width;
    wave->band[0] = fmax(wave->omega - edge * pulse->width, 0.02 * wave->band[1]);
    return (pulse_spectrum){plain_value,
                            pulse,
                            {wave->omega - tail * pulse->width, wave->omega + tail * pulse->width},
                            .reach = tail * time};
}

static pulse_spectrum read_spectrum(reader *r, item *entry, source *wave) {
    if (item_get(entry, "spectrum") != NULL) {
        refuse_envelope(r, entry, "a measured spectrum");
        return read_measured_pulse(r, item_get(entry, "spectrum"), wave);
    }
    return has_band(entry) ? read_band_pulse(r, entry, wave) : read_plain_pulse(r, entry, wave);
}

/* A beam's sheet has one phase front for all frequencies, so the distance to each one's focus goes as the frequency.
 * The media are not known yet, and the Rayleigh length is shortest in vacuum. */
static void check_focus(reader *r, const source *wave) {
    const double rayleigh = wave->omega * sqrt(r->p->epsilon * r->p->mu) * wave->waist * wave->waist / 2;
    const double near = wave->focus * wave->band[0] / wave->omega, far = wave->focus * wave->band[1] / wave->omega;
    if (r->messages->errors == 0 && fabs(far - near) > 0.2 * rayleigh) {
        report_add(r->messages, WARNING, wave->where,
                   "the ends of this beam's band come to their focus about %s and %s from the source; move the source "
                   "nearer to the focus, or narrow the band",
                   problem_amount(r->p, near, LENGTH).text, problem_amount(r->p, far, LENGTH).text);
    }
}

void read_shaped_pulse(reader *r, item *entry, source *wave) {
    pulse_spectrum spectrum = read_spectrum(r, entry, wave);
    spectrum.gdd = read_number(r, item_get(entry, "gdd"), dimension_times(DIMENSIONLESS, DURATION, 2), ANY_FINITE, 0);
    spectrum.tod = read_number(r, item_get(entry, "tod"), dimension_times(DIMENSIONLESS, DURATION, 3), ANY_FINITE, 0);
    const double delay = read_number(r, item_get(entry, "delay"), DURATION, ANY_FINITE, NAN);
    if (spectrum.value != NULL && r->messages->errors == 0 && !synthesise(r, &spectrum, delay, wave)) {
        refuse(r, entry, "this pulse would last thousands of times as long as its spectrum needs; %s",
               has_spectral_phase(entry) ? "check 'gdd' and 'tod'" : "narrow its band");
    }
    check_focus(r, wave);
}
