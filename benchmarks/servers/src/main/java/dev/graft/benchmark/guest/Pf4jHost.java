package dev.graft.benchmark.guest;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.pf4j.DefaultPluginManager;
import org.pf4j.PluginManager;

/** An application with one PF4J plugin. PF4J watches no folder, so each byte of standard input asks for a swap. */
public final class Pf4jHost {
    private Pf4jHost() {}

    public static void main(String[] arguments) throws IOException {
        AtomicReference<@Nullable Supplier<?>> extension = new AtomicReference<>();
        Watch watch = new Watch(() -> {
            Supplier<?> current = extension.get();
            return current == null ? null : current.get();
        });
        watch.start();
        PluginManager plugins = new DefaultPluginManager();
        while (true) {
            String id = plugins.loadPlugin(Path.of(arguments[0]));
            plugins.startPlugin(id);
            extension.set(plugins.getExtensions(Supplier.class, id).get(0));
            if (System.in.read() < 0) {
                return;
            }
            extension.set(null);
            watch.call();
            plugins.unloadPlugin(id);
        }
    }
}
