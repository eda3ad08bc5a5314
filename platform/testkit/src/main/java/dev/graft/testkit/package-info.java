/**
 * For testing plugins: {@link dev.graft.testkit.Harness} without a container, {@link dev.graft.testkit.RealGraft} with
 * one. May use the API and {@code settings}.
 */
@Export
@Version("1.1.0")
@NullMarked
package dev.graft.testkit;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
