// What this rank has asked of MPI so far, counted through its profiling interface.
#pragma once

struct Traffic {
    double messages = 0;
    double bytes = 0;
    double reductions = 0;
    double own_seconds = 0; ///< this thread's CPU time outside of MPI's calls in a step
};

Traffic traffic_so_far();
