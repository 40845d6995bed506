/* NIBBLE. The settled mass is the walk's present distribution. */
#include "cluster/diffusion/diffusion.h"

static bool take_step(Diffusion *diffusion, double epsilon)
{
    Host *host = diffusion->host;
    bool any_kept = false;

    FOR_RANGE (host, place, 0, diffusion->touched.count) {
        double half = diffusion->masses[place].settled / 2;

        if (half > 0) {
            diffusion->masses[place].arriving += half;
            diffusion_spread(diffusion, place, half);
        }
    }
    FOR_RANGE (host, place, 0, diffusion->touched.count) {
        Mass *mass = &diffusion->masses[place];

        mass->moving = mass->arriving >= epsilon * mass->degree ? mass->arriving : 0;
        mass->arriving = 0;
        any_kept |= mass->moving > 0;
    }
    return any_kept;
}

void diffuse_truncated_walk(Diffusion *diffusion, size_t steps, double epsilon)
{
    Host *host = diffusion->host;

    host_phase(host, "diffusion", "steps", steps);
    do {
        FOR_RANGE (host, place, 0, diffusion->touched.count)
            diffusion->masses[place].settled = diffusion->masses[place].moving;
    } while (host->progress++ < steps && take_step(diffusion, epsilon));
}
