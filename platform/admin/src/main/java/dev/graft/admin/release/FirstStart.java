package dev.graft.admin.release;

import dev.graft.runtime.Home;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.disk.Sha256;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.WatchedFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Makes the first revision of a home that is an unpacked release, since its watched files are not all of that. */
public record FirstStart(Server server) implements Proposal.Edit {

    public static void register(Server server) {
        Home home = server.home();
        if (Files.exists(home.root().resolve(Layout.MANIFEST))
                && home.config().equals(home.root().resolve(Layout.CONFIG))
                && home.plugins().equals(home.root().resolve(Layout.PLUGINS))) {
            server.beginWith(new Proposal("release", Proposal.Mode.TOLERANT, new FirstStart(server)));
        }
    }

    @Override
    public void apply(Draft draft) throws IOException {
        Path root = server.home().root();
        try {
            Folder folder = Folder.of(root);
            Release release = folder.release().orElseThrow();
            ReleaseEdit edit = ReleaseEdit.checked(server, release);
            edit.placeFiles(file -> {});
            edit.apply(draft, Content.EMPTY);
            release.content()
                    .plugins()
                    .values()
                    .forEach(plugin -> watch(draft, Layout.name(plugin), plugin.sha(), plugin));
            release.content()
                    .sources()
                    .values()
                    .forEach(source -> watch(draft, Layout.name(source), source.sha(), null));
            // No plugin may start without a file only because that was edited before the first start.
            for (Path file : folder.settings()) {
                String name = root.relativize(file).toString();
                Source source = Layout.source(name, Sha256.of(file)).orElse(null);
                if (source != null && !draft.content().sources().containsKey(source.slot())) {
                    InputFile.settings(file, name, source).store(draft);
                    draft.put(source);
                    watch(draft, name, source.sha(), null);
                }
            }
        } catch (ZipException | SettingsException e) {
            throw new Rejection(Fault.of("the release in " + root + " cannot be started: " + e.getMessage()));
        }
    }

    private static void watch(Draft draft, String name, String sha, @Nullable Plugin plugin) {
        if (Layout.isWatched(name)) {
            draft.watched().put(name, new WatchedFile(name, sha, plugin));
        }
    }
}
