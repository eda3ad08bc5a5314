/**
 * The fleet's records, and its decisions as pure functions of them. May use {@code store} and {@code settings}, and
 * not ZooKeeper.
 */
@NullMarked
package dev.graft.fleet.protocol;

import org.jspecify.annotations.NullMarked;
