package dev.graft.runtime.watch;

import static java.util.stream.Collectors.toSet;

import dev.graft.settings.layers.Flat;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.disk.Blobs;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.WatchedFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Decides when an edit may be proposed. Most go at once. One that looks like the middle of a save waits a second:
 * a file that is absent, empty or unreadable, or that has only lost keys. So do files that must change together
 * and are edited in place, since more of them may follow.
 */
final class Debounce {
    private static final Duration UNFINISHED_WAIT = Duration.ofSeconds(1);

    private final Path config;
    private final Blobs blobs;
    private final Map<String, Due> due = new HashMap<>();

    private record Due(Object fingerprint, long nanos) {}

    Debounce(Path config, Blobs blobs) {
        this.config = config;
        this.blobs = blobs;
    }

    /** Forgets all other edits. */
    void retain(List<FileEdit> edits) {
        due.keySet().retainAll(edits.stream().map(FileEdit::key).collect(toSet()));
    }

    /** Returns how long the edit must still wait; zero or less if it is due. */
    Duration remaining(FileEdit edit, Map<String, WatchedFile> watched) {
        Due known = due.get(edit.key());
        if (known == null || !known.fingerprint().equals(edit.fingerprint())) {
            known = new Due(
                    edit.fingerprint(),
                    System.nanoTime() + (looksUnfinished(edit, watched) ? UNFINISHED_WAIT.toNanos() : 0));
            due.put(edit.key(), known);
        }
        return Duration.ofNanos(known.nanos() - System.nanoTime());
    }

    boolean looksUnfinished(FileEdit edit, Map<String, WatchedFile> watched) {
        if (!edit.undone().isEmpty()) {
            return false;
        }
        return edit.gone().size() > edit.present().size()
                || (edit.whole().isPresent() && edit.turned().isEmpty())
                || !edit.faults().isEmpty()
                || edit.reread().values().stream()
                        .flatMap(files -> files.values().stream())
                        .anyMatch(text -> text.orElse("").isEmpty())
                || edit.present().entrySet().stream()
                        .anyMatch(file -> looksCutShort(file.getValue(), watched.get(file.getKey())));
    }

    private boolean looksCutShort(InputFile input, @Nullable WatchedFile before) {
        Source source = input.source();
        if (source == null) {
            return false;
        }
        try {
            byte[] bytes = Files.readAllBytes(input.file());
            Map<String, Object> now = values(source, bytes);
            if (bytes.length == 0 || before == null) {
                return bytes.length == 0;
            }
            byte[] oldBytes = blobs.read(before.sha());
            if (bytes.length < oldBytes.length && Arrays.equals(bytes, 0, bytes.length, oldBytes, 0, bytes.length)) {
                return true;
            }
            Map<String, Object> old = values(source, oldBytes);
            boolean onlyLoses = old.entrySet().containsAll(now.entrySet());
            boolean endsMidLine =
                    bytes[bytes.length - 1] != '\n' && oldBytes.length > 0 && oldBytes[oldBytes.length - 1] == '\n';
            return !now.keySet().containsAll(old.keySet()) && (onlyLoses || endsMidLine);
        } catch (IOException | SettingsException e) {
            return true;
        }
    }

    private Map<String, Object> values(Source source, byte[] bytes) {
        return Flat.of(List.of(source.parse(bytes, config).root()), new ArrayList<>(), new ArrayList<>())
                .values()
                .stream()
                .collect(Collectors.toMap(Setting::key, Setting::value));
    }
}
