/* Preloaded, this adds to a process's wall clock the seconds held in the file STEPPED_CLOCK names.
 * libfaketime would do, but it breaks Python's time.sleep. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static const volatile int64_t *step_s;

__attribute__((constructor)) static void map_the_file(void) {
    int file = open(getenv("STEPPED_CLOCK"), O_RDONLY);
    step_s = mmap(NULL, sizeof *step_s, PROT_READ, MAP_SHARED, file, 0);
    close(file);
}

int clock_gettime(clockid_t clock, struct timespec *now) {
    int failed = syscall(SYS_clock_gettime, clock, now);
    if (!failed && step_s && clock == CLOCK_REALTIME) now->tv_sec += *step_s;
    return failed;
}
