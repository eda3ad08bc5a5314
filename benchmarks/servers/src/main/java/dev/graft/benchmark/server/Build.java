package dev.graft.benchmark.server;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.stream.Stream;

/** Where Maven has put the benchmark's classes and the peers. */
public final class Build {
    public static final Path FOLDER =
            Path.of(requireNonNull(System.getProperty("benchmark.build"), "start this with benchmarks/run"));
    static final Path CLASSES = FOLDER.resolve("classes");
    static final Path PEERS = FOLDER.resolve("peers");

    private Build() {}

    static Path jar(String artifact) {
        return PEERS.resolve(artifact + ".jar");
    }

    static String classPath(String... artifacts) {
        return Stream.concat(Stream.of(artifacts).map(Build::jar), Stream.of(CLASSES))
                .map(Path::toString)
                .collect(joining(":"));
    }
}
