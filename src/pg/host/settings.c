/* What happens when the library is loaded: it defines its settings. */
#include "pg/server.h"

#include <limits.h>
#include <unistd.h>

#include "utils/guc.h"

#include "base/machine_memory.h"
#include "pg/host/settings.h"

#define MIN_MEMORY_LIMIT_KB 64
#define MAX_THREADS 1024

PG_MODULE_MAGIC;

int setting_max_threads;
int setting_memory_limit_kb;
int setting_progress_interval_ms;

extern PGDLLEXPORT void _PG_init(void);

void _PG_init(void)
{
    uint64_t half_kb = machine_memory("") / 2 / 1024;

    DefineCustomIntVariable("pcon.memory_limit", "The most memory that pcon holds in one backend.",
                            "The default is half of the memory of the machine or of its cgroup.",
                            &setting_memory_limit_kb,
                            (int)Min(Max(half_kb, MIN_MEMORY_LIMIT_KB), INT_MAX),
                            MIN_MEMORY_LIMIT_KB, INT_MAX, PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomIntVariable("pcon.progress_interval",
                            "How often a long pcon call sends a notice of its progress.",
                            "0 turns the notices off.", &setting_progress_interval_ms, 10000, 0,
                            INT_MAX, PGC_USERSET, GUC_UNIT_MS, NULL, NULL, NULL);
    DefineCustomIntVariable("pcon.max_threads", "The most threads that a pcon call runs at once.",
                            "1 starts no thread, and more than 64 acts as 64.",
                            &setting_max_threads, sysconf(_SC_NPROCESSORS_ONLN) > 1 ? 2 : 1, 1,
                            MAX_THREADS, PGC_USERSET, 0, NULL, NULL, NULL);
    MarkGUCPrefixReserved("pcon");
}
