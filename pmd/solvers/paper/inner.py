"""The inner swarm: the best product mix that given pieces allow. Nearly all the time goes here.

Arrays are [product, particle], so that each innermost loop runs over the whole swarm and compiles
to vector instructions. Numba's cache notices changes to this file only, so keep the kernels here.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

from pmd.model import Counts, Floats


class Products(NamedTuple):
    demand: Floats  # D
    stock: Floats

    # T. A slice is the stretch of a product's demand that has one margin.
    slice_product: Counts
    slice_offset: Floats
    slice_quantity: Floats
    slice_margin: Floats

    # L, grouped by part.
    use_start: Counts
    use_product: Counts
    use_quantity: Floats


class Motion(NamedTuple):
    inertia: float  # w
    personal_pull: float  # c1
    global_pull: float  # c2


class InnerSwarm(NamedTuple):
    particles: int
    iterations: int
    motion: Motion
    penalty: float  # g


@register_jitable
def next_velocity(
    motion: Motion, velocity: Floats, to_personal: Floats, to_global: Floats, r1: Floats, r2: Floats
) -> Floats:
    """The update of both swarms: on arrays for the outer one, on numbers for the inner one."""
    return (
        motion.inertia * velocity
        + motion.personal_pull * r1 * to_personal
        + motion.global_pull * r2 * to_global
    )


@njit(cache=True, nogil=True)
def best_mix(
    products: Products,
    swarm: InnerSwarm,
    pieces: Floats,
    seed: int,
    stop: NDArray[np.bool_],
    solution: Floats,
) -> tuple[float, float]:
    """The swarm's best fitness, and its best throughput with no violation (else minus infinity).

    The units that earn the latter go into `solution`. Another thread may set `stop[0]`.
    """
    product_count, particles = shape = len(products.demand), swarm.particles
    position, velocity, built = np.empty(shape), np.zeros(shape), np.empty(shape)
    for product in range(product_count):
        for particle in range(particles):
            _, _, share = _draw(seed + product * particles + particle)
            position[product, particle] = share * (products.demand[product] + 1)

    personal_best, personal_fitness = position.copy(), np.full(particles, -np.inf)
    global_best, global_fitness = np.zeros(product_count), -np.inf
    throughput, violation, used = np.empty(particles), np.empty(particles), np.empty(particles)
    solution_throughput = -np.inf

    for iteration in range(swarm.iterations + 1):
        if stop[0]:
            break
        if iteration:
            key = seed + iteration * position.size
            _move(swarm.motion, products, position, velocity, personal_best, global_best, key)
        _throughput(products, position, throughput)
        _violation(products, pieces, position, built, used, violation)
        for particle in range(particles):
            fitness = throughput[particle] - swarm.penalty * violation[particle]
            if fitness > personal_fitness[particle]:
                personal_fitness[particle] = fitness
                for product in range(product_count):
                    personal_best[product, particle] = position[product, particle]
            if fitness > global_fitness:
                global_fitness = fitness
                for product in range(product_count):
                    global_best[product] = position[product, particle]
            if (violation[particle] == 0) & (throughput[particle] > solution_throughput):
                solution_throughput = throughput[particle]
                for product in range(product_count):
                    solution[product] = np.floor(position[product, particle])
    return global_fitness, solution_throughput


@njit
def _move(
    motion: Motion,
    products: Products,
    position: Floats,
    velocity: Floats,
    personal_best: Floats,
    global_best: Floats,
    key: int,
) -> None:
    """A value that would not round down into [0, D] is drawn again."""
    product_count, particles = position.shape
    for product in range(product_count):
        end, leader = products.demand[product] + 1, global_best[product]
        for particle in range(particles):
            r1, r2, share = _draw(key + product * particles + particle)
            here = position[product, particle]
            to_personal = personal_best[product, particle] - here
            step = next_velocity(
                motion, velocity[product, particle], to_personal, leader - here, r1, r2
            )
            moved = here + step
            velocity[product, particle] = step
            position[product, particle] = moved if (moved >= 0) & (moved < end) else share * end


@njit
def _throughput(products: Products, position: Floats, throughput: Floats) -> None:
    throughput.fill(0)
    for index in range(len(products.slice_product)):
        product, offset = products.slice_product[index], products.slice_offset[index]
        quantity, margin = products.slice_quantity[index], products.slice_margin[index]
        for particle in range(len(throughput)):
            units = np.floor(position[product, particle])
            throughput[particle] += margin * min(max(units - offset, 0.0), quantity)


@njit
def _violation(
    products: Products,
    pieces: Floats,
    position: Floats,
    built: Floats,
    used: Floats,
    violation: Floats,
) -> None:
    """Pieces used beyond Q, summed over parts. Finished stock needs none."""
    product_count, particles = position.shape
    for product in range(product_count):
        stock = products.stock[product]
        for particle in range(particles):
            built[product, particle] = max(np.floor(position[product, particle]) - stock, 0.0)
    violation.fill(0)
    used.fill(0)
    for part in range(len(pieces)):
        for use in range(products.use_start[part], products.use_start[part + 1]):
            product, each = products.use_product[use], products.use_quantity[use]
            for particle in range(particles):
                used[particle] += each * built[product, particle]
        available = pieces[part]
        for particle in range(particles):
            violation[particle] += max(used[particle] - available, 0.0)
            used[particle] = 0


@njit
def _draw(key: int) -> tuple[float, float, float]:
    """Three uniform numbers in [0, 1): 16, 16 and 32 bits of SplitMix64's output for this key.

    Unlike NumPy's generators it has no state, so the loops that call it still vectorise.
    """
    bits = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    word = np.int64(bits ^ (bits >> np.uint64(31)))
    return (word & 0xFFFF) / 2**16, (word >> 16 & 0xFFFF) / 2**16, (word >> 32 & 0xFFFFFFFF) / 2**32
