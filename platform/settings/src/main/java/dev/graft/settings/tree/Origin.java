package dev.graft.settings.tree;

import java.nio.file.Path;

/**
 * Where a value comes from.
 *
 * @param source a file as users know it, a flag, or a phrase such as "config set"
 * @param line counted from 1; 0 if the source has no lines
 * @param directory what a relative path in the value is relative to
 */
public record Origin(String source, int line, Path directory) {
    public Origin at(int otherLine) {
        return new Origin(source, otherLine, directory);
    }

    @Override
    public String toString() {
        return line == 0 ? source : source + ", line " + line;
    }
}
