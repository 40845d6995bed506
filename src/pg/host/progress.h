/* The phases of a call: a NOTICE now and then, and each phase's time at DEBUG1. */
#ifndef PCON_PROGRESS_H
#define PCON_PROGRESS_H

typedef struct Progress {
    const char *phase; /* NULL between calls */
    const char *unit;
    uint64 total;
    double phase_start_ms;
    double last_notice_ms;
    double last_poll_ms;
    double longest_gap_ms; /* between two polls in this phase: the most that a cancel waits */
    double *divisible_ms;  /* the host's, which each phase starts anew */
} Progress;

void progress_begin_phase(Progress *progress, const char *phase, const char *unit, uint64 total);
void progress_end(Progress *progress);
void progress_poll(Progress *progress, uint64 done);

/* For example "peel, 120 of 317 vertices". */
char *progress_describe(const Progress *progress, uint64 done);

#endif
