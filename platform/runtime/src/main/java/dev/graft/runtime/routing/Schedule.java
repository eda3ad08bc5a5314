package dev.graft.runtime.routing;

/**
 * One section of {@code graft.schedules} that has passed the check.
 *
 * @param service its command, with the line's arguments
 * @param oneMember whether only one member of a fleet runs it each time
 */
public record Schedule(RunLine line, BoundService service, Timing timing, boolean oneMember) {}
