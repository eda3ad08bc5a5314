package dev.graft.launcher;

import java.nio.file.Path;

/** Where a server's parts lie. All paths are absolute. */
public record Folders(Path home, Path lib, Path config, Path plugins, Path extras, Path data) {}
