package dev.graft.runtime.plugin;

import dev.graft.api.Workspace;
import dev.graft.settings.bind.PluginCode;
import dev.graft.store.disk.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceRegistration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What each plugin name keeps across its versions: a folder, and open objects. */
public final class Workspaces implements ServiceFactory<Workspace> {
    private static final Logger LOG = LoggerFactory.getLogger("graft");

    private final Path root;
    private final Storage storage;
    private final Map<Key, Kept> kept = new ConcurrentHashMap<>();

    private record Key(String plugin, String key, Class<?> type) {}

    /** Each has a lock of its own, so a factory that is slow or keeps something else holds up no other. */
    private static final class Kept {
        volatile @Nullable Object value;
    }

    public Workspaces(Storage storage, Path data) {
        this.storage = storage;
        this.root = data.resolve("workspaces");
    }

    private Path folder(String plugin) throws IOException {
        Path folder = root.resolve(plugin).resolve("files");
        if (!Files.isDirectory(folder)) {
            storage.createFolders(folder);
        }
        // What a plugin syncs in it must not be lost with the folder.
        storage.sync(folder);
        return folder;
    }

    /** Closes what belongs to a plugin that is no longer there, or is of a class whose library is gone. */
    public void sweep(Predicate<String> present) {
        kept.forEach((key, holder) -> {
            Object value = holder.value;
            Bundle library = FrameworkUtil.getBundle(value == null ? key.type() : value.getClass());
            boolean gone = !present.test(key.plugin()) || (library != null && library.getState() == Bundle.UNINSTALLED);
            if (gone && kept.remove(key, holder)) {
                close(key, value);
            }
        });
    }

    private static void close(Key key, @Nullable Object value) {
        try {
            if (value instanceof AutoCloseable open) {
                open.close();
            }
        } catch (Exception e) {
            LOG.warn("\"{}\", which {} kept, cannot be closed: {}", key.key(), key.plugin(), PluginCode.reason(e));
        }
    }

    @Override
    public Workspace getService(Bundle bundle, ServiceRegistration<Workspace> registration) {
        String plugin = bundle.getSymbolicName();
        return new Workspace() {
            @Override
            public Path directory() {
                try {
                    return folder(plugin);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }

            @Override
            public <T> T keep(String key, Class<T> type, Callable<? extends T> factory) {
                Key id = new Key(plugin, key, type);
                refuseOwn(id, type);
                Kept holder = kept.computeIfAbsent(id, absent -> new Kept());
                synchronized (holder) {
                    Object value = holder.value;
                    if (value == null) {
                        value = make(id, factory);
                        holder.value = value;
                    }
                    return type.cast(value);
                }
            }
        };
    }

    private static Object make(Key key, Callable<?> factory) {
        Object value;
        try {
            value = factory.call();
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception e) {
            throw new IllegalStateException("\"" + key.key() + "\" cannot be made", e);
        }
        if (value == null) {
            throw new IllegalStateException("the factory of \"" + key.key() + "\" returned null");
        }
        try {
            refuseOwn(key, value.getClass());
            return value;
        } catch (IllegalArgumentException e) {
            close(key, value);
            throw e;
        }
    }

    private static void refuseOwn(Key key, Class<?> type) {
        Bundle bundle = FrameworkUtil.getBundle(type);
        if (bundle != null && key.plugin().equals(bundle.getSymbolicName())) {
            throw new IllegalArgumentException(
                    ("\"%s\" cannot be kept: %s is a class of the plugin itself, and would pin this"
                                    + " version in memory; keep an object of the JDK or of a library")
                            .formatted(key.key(), type.getName()));
        }
    }

    @Override
    public void ungetService(Bundle bundle, ServiceRegistration<Workspace> registration, Workspace workspace) {}
}
