#include "pg/server.h"

#include "portability/instr_time.h"

#include "pg/host/progress.h"
#include "pg/host/settings.h"

static double now_ms(void)
{
    instr_time now;

    INSTR_TIME_SET_CURRENT(now);
    return INSTR_TIME_GET_MILLISEC(now);
}

static double note_poll(Progress *progress)
{
    double now = now_ms();

    progress->longest_gap_ms = Max(progress->longest_gap_ms, now - progress->last_poll_ms);
    return progress->last_poll_ms = now;
}

void progress_end(Progress *progress)
{
    double now = note_poll(progress);

    if (progress->phase)
        ereport(DEBUG1,
                errmsg("pcon: phase %s took %.3f ms, longest gap %.3f ms, divisible %.3f ms",
                       progress->phase, now - progress->phase_start_ms, progress->longest_gap_ms,
                       *progress->divisible_ms));
    *progress->divisible_ms = 0;
    progress->phase = NULL;
}

void progress_begin_phase(Progress *progress, const char *phase, const char *unit, uint64 total)
{
    bool first = progress->phase == NULL;

    progress_end(progress);

    double now = progress->last_poll_ms;

    *progress = (Progress){.phase = phase,
                           .unit = unit,
                           .total = total,
                           .phase_start_ms = now,
                           .last_notice_ms = first ? now : progress->last_notice_ms,
                           .last_poll_ms = now,
                           .divisible_ms = progress->divisible_ms};
}

char *progress_describe(const Progress *progress, uint64 done)
{
    if (progress->total == 0)
        return psprintf("%s, " UINT64_FORMAT " %s", progress->phase, done, progress->unit);
    return psprintf("%s, " UINT64_FORMAT " of " UINT64_FORMAT " %s", progress->phase,
                    Min(done, progress->total), progress->total, progress->unit);
}

void progress_poll(Progress *progress, uint64 done)
{
    if (!progress->phase)
        return;

    double now = note_poll(progress);

    if (setting_progress_interval_ms > 0 &&
        now - progress->last_notice_ms >= setting_progress_interval_ms) {
        progress->last_notice_ms = now;
        ereport(NOTICE, errmsg("pcon: %s", progress_describe(progress, done)));
    }
}
