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

    private Build() {}

    static Path jar(String artifact) {
        return FOLDER.resolve(artifact + ".jar");
    }

    static String classPath(String... artifacts) {
        return Stream.of(artifacts).map(name -> jar(name) + ":").collect(joining()) + CLASSES;
    }
}
