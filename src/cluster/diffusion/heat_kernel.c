/*
 * HK_Relax, with the Taylor terms scaled to Poisson probabilities so that nothing overflows. A walk
 * of k steps has the probability p(k). Half of the error goes to cutting the series after N terms,
 * and the other half to entries whose whole future is below epsilon * degree / 2N.
 */
#include <math.h>

#include "cluster/diffusion/diffusion.h"

/* tails[k] is the probability of k or more steps; it is 0 from *count on. */
static double *poisson_tails(Host *host, double t, size_t *count)
{
    /* Beyond this every probability underflows. A huge t is refused by the memory limit. */
    *count = (size_t)fmin(t + 40 * sqrt(t) + 400, 0x1p60);

    double *tails = HOST_ARRAY(host, double, *count + 1);

    FOR_RANGE (host, i, 0, *count) {
        size_t k = *count - 1 - i;

        tails[k] = tails[k + 1] + exp((double)k * log(t) - t - lgamma((double)k + 1));
    }
    return tails;
}

static bool relax_term(Diffusion *diffusion, double tail, double next_tail, double threshold)
{
    bool any_moved = false;

    FOR_RANGE (diffusion->host, place, 0, diffusion->touched.count) {
        Mass mass = diffusion->masses[place];

        if (mass.moving > 0 && mass.moving * tail >= threshold * mass.degree) {
            diffusion->masses[place].settled += (tail - next_tail) * mass.moving;
            diffusion_spread(diffusion, place, mass.moving);
            any_moved = true;
        }
    }
    FOR_RANGE (diffusion->host, place, 0, diffusion->touched.count) {
        diffusion->masses[place].moving = diffusion->masses[place].arriving;
        diffusion->masses[place].arriving = 0;
    }
    return any_moved;
}

void diffuse_heat(Diffusion *diffusion, double t, double epsilon)
{
    Host *host = diffusion->host;
    size_t terms;

    host_phase(host, "diffusion", "steps", 0);

    double *tails = poisson_tails(host, t, &terms);

    /* No walk from the seeds puts more than degree / seed_degree on a vertex. */
    while (terms > 1 && tails[terms - 1] <= epsilon / 2 * diffusion->seed_degree) {
        terms--;
        host_work(host, 1);
    }
    for (size_t k = 0; k < terms; k++, host->progress++) {
        if (!relax_term(diffusion, tails[k], tails[k + 1], epsilon / (2 * (double)terms)))
            break;
    }
    host_free(host, tails);
}
