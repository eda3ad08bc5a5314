package dev.graft.find;

import dev.graft.find.filters.Age;
import dev.graft.find.filters.Any;
import dev.graft.find.filters.Content;
import dev.graft.find.filters.Extension;
import dev.graft.find.filters.Glob;
import dev.graft.find.filters.Not;
import dev.graft.find.filters.Size;
import dev.graft.testkit.Harness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Runs the command, with all filters that ship, on a folder of its own. */
abstract class WithFiles {
    final Harness harness = Harness.of(
            new Find(), new Extension(), new Glob(), new Size(), new Age(), new Content(), new Not(), new Any());

    @TempDir
    Path folder;

    Path file(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    Harness.Ran run(String... flags) throws Exception {
        return harness.run(
                "find",
                Stream.concat(Stream.of(folder.toString()), Stream.of(flags)).toArray(String[]::new));
    }

    List<String> found(String... flags) throws Exception {
        return run(flags)
                .output()
                .lines()
                .map(line -> folder.relativize(Path.of(line)).toString())
                .toList();
    }
}
