/** Maven Resolver and bnd, behind {@link dev.graft.runtime.MavenTools}. May use that interface alone. */
@NullMarked
package dev.graft.repository;

import org.jspecify.annotations.NullMarked;
