package dev.graft.runtime.revision;

import org.jspecify.annotations.Nullable;

/**
 * A watched file as it was when it last took effect. It acts again only when it differs from this.
 *
 * @param path below the home, as {@code config/...} or {@code plugins/...}, wherever those folders are
 * @param plugin what it holds, if it is a jar
 */
public record Watched(String path, String sha, @Nullable Plugin plugin) {}
