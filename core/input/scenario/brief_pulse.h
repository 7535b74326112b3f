/* A linear sample's efficiencies, cross sections and modes are the same whatever pulse covers their band. If nothing
 * else is asked for, and the run chooses its own end, it is lit with a briefer pulse than the band's usual one. */
#ifndef HERMAX_INPUT_SCENARIO_BRIEF_PULSE_H
#define HERMAX_INPUT_SCENARIO_BRIEF_PULSE_H

#include "input/reading/reader.h"
#include "input/scenario/contents.h"

/* Once all else is read, and the identity written. */
void plan_brief_pulse(reader *r, scenario *s);
/* Overrules that choice, if the scenario has both pulses. */
void use_brief_pulse(scenario *s, bool brief);

#endif
