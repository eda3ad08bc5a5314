package dev.graft.api;

/** The record with no components, for a command or strategy that takes no parameters. */
public record None() {}
