/* Turns the counts of a 16-bit quadrature timer, read every millisecond, into a velocity. */
#include <stdio.h>

#include "velocity.h"

/* Stands in for the timer: a shaft that starts near the wrap-around and speeds up steadily,
 * to 2000 * t counts per second after t milliseconds. */
static uint16_t read_timer(int32_t t)
{
    return (uint16_t)(65000 + t * t);
}

int main(void)
{
    if (velocity_self_test() != 0) return 1;

    velocity_state filter;
    uint16_t previous = read_timer(0);
    int32_t position = 0; /* at a million counts a second this lasts half an hour */
    velocity_prime(&filter, position);

    for (int32_t t = 1; t <= 50; t++) {
        const uint16_t count = read_timer(t);
        const uint16_t moved = (uint16_t)(count - previous);
        previous = count;
        position += moved < 32768 ? (int32_t)moved : (int32_t)moved - 65536; /* undo the wrap */

        const velocity_out_t speed = velocity_push(&filter, position);
        if (velocity_full(&filter) && t % 10 == 0) {
            printf("%ld ms: %ld counts/s\n", (long)t, (long)speed);
        }
    }
    return 0;
}
