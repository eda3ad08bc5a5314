package dev.graft.runtime.intake;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/**
 * Loads a part of Graft that most servers never need from its folder in {@code lib/}. Its libraries are not all
 * bundles, and as bundles they would cost every start.
 */
public final class FolderLoader extends URLClassLoader {
    private final List<String> shared;
    private final List<ClassLoader> platform;

    /**
     * Opens the jars of a folder.
     *
     * @param shared how the names of the classes begin that are first looked for in the platform
     */
    public FolderLoader(Path folder, List<String> shared, List<ClassLoader> platform) {
        super(String.valueOf(folder.getFileName()), new URL[0], getPlatformClassLoader());
        this.shared = shared;
        this.platform = platform;
        try (Stream<Path> files = Files.list(folder)) {
            for (Path jar : files.sorted().toList()) {
                addURL(jar.toUri().toURL());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Makes the folder's provider of a service. */
    public <S> S provide(Class<S> service) {
        return ServiceLoader.load(service, this).findFirst().orElseThrow();
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (shared.stream().anyMatch(name::startsWith)) {
            for (ClassLoader loader : platform) {
                try {
                    return loader.loadClass(name);
                } catch (ClassNotFoundException notThere) {
                    // The next may have it, or else the folder.
                }
            }
        }
        return super.findClass(name);
    }
}
