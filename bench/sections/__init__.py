"""One module for each section of the benchmarks page: cases, tables and targets."""

from sections import (algorithms, caches, cancel, dead_space, partitions, quality,
                      random_order, reservoirs, samples, shapes, sizes)

# Those that need large shared buffers come first, to save restarts.
SECTIONS = [samples.SECTION, shapes.SECTION, dead_space.SECTION, partitions.SECTION,
            random_order.SECTION, reservoirs.SECTION, cancel.SECTION, quality.SECTION,
            caches.SECTION, sizes.SECTION, algorithms.SECTION]
