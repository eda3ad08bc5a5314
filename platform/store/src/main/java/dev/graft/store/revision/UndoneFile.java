package dev.graft.store.revision;

/**
 * A watched file whose change has failed its probation. It stands rejected for as long as it is like this.
 *
 * @param sha empty if the change was its deletion
 */
public record UndoneFile(String sha, String reason) {}
