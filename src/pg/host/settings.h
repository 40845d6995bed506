#ifndef PCON_SETTINGS_H
#define PCON_SETTINGS_H

extern int setting_max_threads;
extern int setting_memory_limit_kb;
extern int setting_total_memory_limit_kb;
extern int setting_progress_interval_ms;

bool setting_total_memory_limit_is_default(void);

#endif
