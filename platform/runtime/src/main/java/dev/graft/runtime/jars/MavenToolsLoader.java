package dev.graft.runtime.jars;

import dev.graft.runtime.MavenTools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Loads Maven Resolver and bnd from {@code lib/tools} on first use. They are not all bundles, and as bundles they would
 * cost every start.
 */
public final class MavenToolsLoader extends URLClassLoader implements Supplier<MavenTools> {
    private final Path folder;
    private @Nullable MavenTools loaded;

    public MavenToolsLoader(Path lib) {
        super("tools", new URL[0], getPlatformClassLoader());
        this.folder = lib.resolve("tools");
    }

    @Override
    public synchronized MavenTools get() {
        if (loaded == null) {
            try (Stream<Path> files = Files.list(folder)) {
                for (Path jar : files.sorted().toList()) {
                    addURL(jar.toUri().toURL());
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            loaded = ServiceLoader.load(MavenTools.class, this).findFirst().orElseThrow();
        }
        return loaded;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (name.startsWith(MavenTools.class.getName())) {
            return MavenTools.class.getClassLoader().loadClass(name);
        }
        return name.startsWith("org.slf4j.") || name.startsWith("org.apache.commons.logging.")
                ? Logger.class.getClassLoader().loadClass(name)
                : super.findClass(name);
    }
}
