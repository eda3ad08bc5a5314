/**
 * Carries out the protocol on ZooKeeper, and moves content between members. May use {@code protocol} and {@code
 * runtime}.
 */
@NullMarked
package dev.graft.fleet.member;

import org.jspecify.annotations.NullMarked;
