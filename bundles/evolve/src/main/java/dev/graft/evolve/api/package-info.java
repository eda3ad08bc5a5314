/**
 * What a plugin implements to give the command {@code evolve} a {@link dev.graft.evolve.api.Problem},
 * {@link dev.graft.evolve.api.Selection}, {@link dev.graft.evolve.api.Crossover} or
 * {@link dev.graft.evolve.api.Mutation}. Each is offered as a {@code dev.graft.api.Strategy}.
 *
 * <p>An individual is an array of genes, which a {@link dev.graft.evolve.api.Genome} describes. Concurrent runs share
 * the strategies, so these hold no state, keep no array that they are given, and draw only on the generator passed in.
 * Nothing is null.
 */
@Export
@Version("1.0.0")
@NullMarked
package dev.graft.evolve.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
