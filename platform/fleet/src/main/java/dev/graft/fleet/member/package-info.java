/** Carries out the protocol on ZooKeeper, and moves content between members. */
@NullMarked
package dev.graft.fleet.member;

import org.jspecify.annotations.NullMarked;
