// What a step of a longer piece of work tells its caller to do next.
#ifndef PDGREP_BASE_FLOW_H
#define PDGREP_BASE_FLOW_H

enum flow {
    FLOW_GO_ON,
    FLOW_STOP, // nothing is wrong, but nothing more is wanted
    FLOW_FAIL, // the step has reported an error, or stored it where its caller will report it
};

#endif
