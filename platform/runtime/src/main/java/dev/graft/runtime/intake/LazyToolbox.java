package dev.graft.runtime.intake;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Loads the toolbox from {@code lib/tools}. Its libraries are not all bundles, and as bundles they would cost every
 * start, so they get a class loader of their own.
 */
public final class LazyToolbox implements Supplier<Toolbox> {
    private final Path folder;
    private @Nullable Toolbox loaded;

    public LazyToolbox(Path lib) {
        this.folder = lib.resolve("tools");
    }

    @Override
    public synchronized Toolbox get() {
        if (loaded == null) {
            loaded = ServiceLoader.load(Toolbox.class, new Loader(jars()))
                    .findFirst()
                    .orElseThrow();
        }
        return loaded;
    }

    private URL[] jars() {
        try (Stream<Path> files = Files.list(folder)) {
            List<URL> jars = new ArrayList<>();
            for (Path jar : files.sorted().toList()) {
                jars.add(jar.toUri().toURL());
            }
            return jars.toArray(URL[]::new);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static final class Loader extends URLClassLoader {
        Loader(URL[] jars) {
            super("tools", jars, getPlatformClassLoader());
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (name.startsWith("org.slf4j.")) {
                return Logger.class.getClassLoader().loadClass(name);
            }
            return name.startsWith(Toolbox.class.getName())
                    ? Toolbox.class.getClassLoader().loadClass(name)
                    : super.findClass(name);
        }
    }
}
