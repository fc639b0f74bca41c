"""The inner swarm: the best product mix that given pieces allow. Nearly all the time goes here.

Arrays are [product, particle], so that each innermost loop runs over the whole swarm and compiles
to vector instructions. Numba's cache notices changes to this file only, so keep the kernels here.
"""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pmd.model import Counts, Floats
from pmd.solvers.runtime.entry_point import EntryPoint
from pmd.solvers.runtime.jit import inlined, kernel

Real = TypeVar("Real", float, Floats)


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


class Particles(NamedTuple):
    """Working memory, which one inner swarm after another can use."""

    position: Floats
    velocity: Floats
    personal_best: Floats
    built: Floats
    personal_fitness: Floats
    throughput: Floats
    violation: Floats
    pieces_used: Floats
    global_best: Floats


def new_particles(products: Products, count: int) -> Particles:
    size = len(products.demand)
    return Particles._make([*np.zeros((4, size, count)), *np.zeros((4, count)), np.zeros(size)])


def next_velocity(
    motion: Motion, velocity: Real, to_personal: Real, to_global: Real, r1: Real, r2: Real
) -> Real:
    """The update of both swarms: on arrays for the outer one, on numbers for the inner one."""
    return (
        motion.inertia * velocity
        + motion.personal_pull * r1 * to_personal
        + motion.global_pull * r2 * to_global
    )


_next_velocity = inlined(next_velocity)


@EntryPoint
def best_mix(
    products: Products,
    swarm: InnerSwarm,
    particles: Particles,
    pieces: Floats,
    seed: int,
    stop: NDArray[np.bool_],
    solution: Floats,
) -> tuple[float, float]:
    """The swarm's best fitness, and its best throughput with no violation (else minus infinity).

    The units that earn the latter go into `solution`. Another thread may set `stop[0]`.
    """
    position, throughput, violation = particles.position, particles.throughput, particles.violation
    global_fitness = solution_throughput = -np.inf
    _scatter(products, particles, seed)
    for iteration in range(swarm.iterations + 1):
        if stop[0]:
            break
        if iteration:
            _move(products, particles, swarm.motion, seed + iteration * position.size)
        _add_up_throughput(products, particles)
        _add_up_violation(products, particles, pieces)
        for particle in range(swarm.particles):
            fitness = throughput[particle] - swarm.penalty * violation[particle]
            if fitness > particles.personal_fitness[particle]:
                particles.personal_fitness[particle] = fitness
                for product in range(len(position)):
                    particles.personal_best[product, particle] = position[product, particle]
            if fitness > global_fitness:
                global_fitness = fitness
                for product in range(len(position)):
                    particles.global_best[product] = position[product, particle]
            if (violation[particle] == 0) & (throughput[particle] > solution_throughput):
                solution_throughput = throughput[particle]
                for product in range(len(position)):
                    solution[product] = np.floor(position[product, particle])
    return global_fitness, solution_throughput


@kernel
def _scatter(products: Products, particles: Particles, key: int) -> None:
    product_count, count = particles.position.shape
    for particle in range(count):
        particles.personal_fitness[particle] = -np.inf
        for product in range(product_count):
            _, _, share = _draw(key + product * count + particle)
            particles.position[product, particle] = share * (products.demand[product] + 1)
            particles.velocity[product, particle] = 0


@kernel
def _move(products: Products, particles: Particles, motion: Motion, key: int) -> None:
    """A value that would not round down into [0, D] is drawn again."""
    position, velocity = particles.position, particles.velocity
    product_count, count = position.shape
    for product in range(product_count):
        end, leader = products.demand[product] + 1, particles.global_best[product]
        for particle in range(count):
            r1, r2, share = _draw(key + product * count + particle)
            x, v = position[product, particle], velocity[product, particle]
            best = particles.personal_best[product, particle]
            v = _next_velocity(motion, v, best - x, leader - x, r1, r2)
            x += v
            velocity[product, particle] = v
            position[product, particle] = x if (x >= 0) & (x < end) else share * end


@kernel
def _add_up_throughput(products: Products, particles: Particles) -> None:
    throughput = particles.throughput
    for particle in range(len(throughput)):
        throughput[particle] = 0
    for index in range(len(products.slice_product)):
        product, offset = products.slice_product[index], products.slice_offset[index]
        quantity, margin = products.slice_quantity[index], products.slice_margin[index]
        for particle in range(len(throughput)):
            units = np.floor(particles.position[product, particle])
            throughput[particle] += margin * min(max(units - offset, 0.0), quantity)


@kernel
def _add_up_violation(products: Products, particles: Particles, pieces: Floats) -> None:
    """Pieces used beyond Q, summed over parts. Finished stock needs none."""
    built, used, violation = particles.built, particles.pieces_used, particles.violation
    product_count, count = built.shape
    for product in range(product_count):
        stock = products.stock[product]
        for particle in range(count):
            units = np.floor(particles.position[product, particle])
            built[product, particle] = max(units - stock, 0.0)
    for particle in range(count):
        violation[particle] = used[particle] = 0
    for part, available in enumerate(pieces):
        for use in range(products.use_start[part], products.use_start[part + 1]):
            product, each = products.use_product[use], products.use_quantity[use]
            for particle in range(count):
                used[particle] += each * built[product, particle]
        for particle in range(count):
            violation[particle] += max(used[particle] - available, 0.0)
            used[particle] = 0


@inlined
def _draw(key: int) -> tuple[float, float, float]:
    """Three uniform numbers in [0, 1): 16, 16 and 32 bits of SplitMix64's output for this key.

    Unlike NumPy's generators it has no state, so the loops that call it still vectorise.
    """
    bits = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    word = np.int64(bits ^ (bits >> np.uint64(31)))
    low, middle, high = word & 0xFFFF, word >> 16 & 0xFFFF, word >> 32 & 0xFFFFFFFF
    return low / 2**16, middle / 2**16, high / 2**32
