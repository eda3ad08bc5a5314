package dev.graft.runtime.intake;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** Loads the toolbox from {@code lib/tools} on first use. */
public final class LazyToolbox implements Supplier<Toolbox> {
    private final Path folder;
    private @Nullable Toolbox loaded;

    public LazyToolbox(Path lib) {
        this.folder = lib.resolve("tools");
    }

    @Override
    public synchronized Toolbox get() {
        if (loaded == null) {
            loaded = new FolderLoader(
                            folder,
                            List.of("org.slf4j.", Toolbox.class.getName()),
                            List.of(Toolbox.class.getClassLoader(), Logger.class.getClassLoader()))
                    .provide(Toolbox.class);
        }
        return loaded;
    }
}
