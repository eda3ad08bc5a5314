package dev.graft.settings.tree;

import dev.graft.settings.tree.Node.Mapping;
import java.util.List;

/** One file's settings, and what is doubtful about the way that it was read. */
public record Document(Mapping root, List<Problem> warnings) {}
