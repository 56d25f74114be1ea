"""One module for each section of the benchmarks: cases, tables and targets."""

from sections import (algorithms, applications, btrees, caches, cancel, costs, dead_space, frames,
                      partitions, percent, quality, random_order, reservoirs, samples, shapes,
                      sizes, stable)

# Those that need large shared buffers come first, to save restarts.
SECTIONS = [samples.SECTION, percent.SECTION, shapes.SECTION, dead_space.SECTION,
            partitions.SECTION, random_order.SECTION, applications.SECTION, stable.SECTION,
            reservoirs.SECTION, cancel.SECTION, quality.SECTION, frames.SECTION, btrees.SECTION,
            caches.SECTION, costs.SECTION, sizes.SECTION, algorithms.SECTION]
