/* hermax's side of the plugin contract: it calls a plugin's `define`, and checks that the law is complete. */
#ifndef HERMAX_PHYSICS_MEDIUM_DEFINITION_H
#define HERMAX_PHYSICS_MEDIUM_DEFINITION_H

#include "physics/medium/setting.h"

/* The plugin's mistakes, and failed requirements that are constant, go to `messages`. */
law law_define(const law_request *request, const law_setting *setting, report *messages);

#endif
