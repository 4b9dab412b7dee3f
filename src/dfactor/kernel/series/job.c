/* Memory, threads and signals. */
#include <Python.h>

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#include "job.h"

#define ALIGNMENT 64
#define POLL_NANOSECONDS 20000000

void *arena_take(struct arena *arena, size_t count, size_t size)
{
    if (count > (SIZE_MAX / 4) / size)
        return NULL;
    void **block = calloc(1, count * size + sizeof(void *) + ALIGNMENT);
    if (!block)
        return NULL;
    *block = arena->blocks;
    arena->blocks = block;
    char *start = (char *)(block + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT) % ALIGNMENT;
}

void arena_free(struct arena *arena)
{
    while (arena->blocks) {
        void **block = arena->blocks;
        arena->blocks = *block;
        free(block);
    }
}

struct pool {
    struct job *jobs;
    long count, running; /* helper threads that have not finished; guarded by the lock */
    atomic_long next;
    atomic_int stop;
    pthread_mutex_t lock;
    pthread_cond_t finished;
};

struct worker {
    struct pool *pool;
    PyThreadState *python; /* of the calling thread; NULL on the helpers */
    int64_t next_poll;
};

static int64_t now(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (int64_t)time.tv_sec * 1000000000 + time.tv_nsec;
}

int worker_must_stop(struct worker *worker)
{
    atomic_int *stop = &worker->pool->stop;
    if (worker->python && !atomic_load(stop) && now(CLOCK_MONOTONIC) >= worker->next_poll) {
        PyEval_RestoreThread(worker->python);
        if (PyErr_CheckSignals() < 0)
            atomic_store(stop, 1);
        worker->python = PyEval_SaveThread();
        worker->next_poll = now(CLOCK_MONOTONIC) + POLL_NANOSECONDS;
    }
    return atomic_load(stop);
}

/* The digit arithmetic needs rounding to nearest, which another library may have changed. */
static int rounds_to_nearest(void)
{
    volatile double big = 0x1.8p52, quarter = 0.25;
    return big + quarter == big && big - quarter == big;
}

static void work(struct worker *worker)
{
    struct pool *pool = worker->pool;
    for (long n;
         !worker_must_stop(worker) && (n = atomic_fetch_add(&pool->next, 1)) < pool->count;) {
        struct job *job = &pool->jobs[n];
        struct arena scratch = {0};
        job->status = job->run && rounds_to_nearest() ? job->run(job, worker, &scratch) : DECLINED;
        arena_free(&scratch);
    }
}

static void *help(void *argument)
{
    struct pool *pool = argument;
    work(&(struct worker){.pool = pool});
    pthread_mutex_lock(&pool->lock);
    pool->running--;
    pthread_cond_signal(&pool->finished);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static void wait_for_helpers(struct worker *worker)
{
    struct pool *pool = worker->pool;
    pthread_mutex_lock(&pool->lock);
    while (pool->running) {
        int64_t end = now(CLOCK_REALTIME) + POLL_NANOSECONDS;
        struct timespec until = {end / 1000000000, end % 1000000000};
        pthread_cond_timedwait(&pool->finished, &pool->lock, &until);
        pthread_mutex_unlock(&pool->lock);
        worker_must_stop(worker);
        pthread_mutex_lock(&pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
}

int run_jobs(struct job *jobs, long count, long threads)
{
    struct pool pool = {.jobs = jobs,
                        .count = count,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .finished = PTHREAD_COND_INITIALIZER};
    long wanted = smaller(threads, count) - 1, started = 0;
    pthread_t *helpers = wanted > 0 ? calloc(wanted, sizeof *helpers) : NULL;
    struct worker worker = {&pool, PyEval_SaveThread(), now(CLOCK_MONOTONIC) + POLL_NANOSECONDS};
    if (helpers) { /* they inherit a mask that leaves all signals to the calling thread */
        sigset_t all, saved;
        sigfillset(&all);
        pthread_sigmask(SIG_SETMASK, &all, &saved);
        pthread_mutex_lock(&pool.lock);
        while (started < wanted && pthread_create(&helpers[started], NULL, help, &pool) == 0)
            pool.running = ++started;
        pthread_mutex_unlock(&pool.lock);
        pthread_sigmask(SIG_SETMASK, &saved, NULL);
    }
    work(&worker);
    wait_for_helpers(&worker);
    while (started)
        pthread_join(helpers[--started], NULL);
    free(helpers);
    pthread_cond_destroy(&pool.finished);
    pthread_mutex_destroy(&pool.lock);
    PyEval_RestoreThread(worker.python);
    return atomic_load(&pool.stop) ? -1 : 0;
}
