/* Taylor's method finds the orders in time one after another. Order k + 1 of D follows from order k of curl H; less
 * what the earlier orders of E give to D, it is M(x) times order k + 1 of E. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_TAYLOR_SUBSTEP_H
#define HERMAX_NUMERICS_PROPAGATORS_TAYLOR_SUBSTEP_H

#include "numerics/propagators/substep_writer.h"

void write_taylor(substep_writer *author);

#endif
