/** Maven Resolver and bnd, behind the runtime's {@link dev.graft.runtime.intake.Toolbox}. */
@NullMarked
package dev.graft.repository;

import org.jspecify.annotations.NullMarked;
