/* What the machine offers. */
#ifndef HERMAX_BASE_MACHINE_H
#define HERMAX_BASE_MACHINE_H

/* The bytes that this process may use: the least of the machine's memory, its control group's limit
 * and its address-space limit. */
double memory_limit(void);
double peak_memory(void);

#endif
