#ifndef PCON_SETTINGS_H
#define PCON_SETTINGS_H

extern int setting_max_threads;
extern int setting_memory_limit_kb;
extern int setting_progress_interval_ms;

#endif
