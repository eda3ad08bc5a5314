package dev.graft.runtime.watch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Storage;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.WatchedFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DebounceTest {
    @TempDir
    Path home;

    private InputFile upload(String name, String lines) throws IOException {
        Path file = Files.writeString(home.resolve(name), lines.replace('/', '\n'));
        return InputFile.settings(file, name, new Source(Slot.of("a.ini").orElseThrow(), "a.ini", "", ""));
    }

    @ParameterizedTest
    @CsvSource({
        "a=1/b=2/, a=1/b=3/, false",
        "a=1/b=2/, a=1/b=2/c=3/, false",
        "a=1/b=2/, a=1/c=2/, false",
        "a=1/b=2/, #note/a=1/b=2/, false",
        "a=1/b=22/, a=1/b=2/, false",
        "a=1/b=2/, '', true",
        "a=1/b=2/, a=1/, true",
        "a=1/b=2/, a=1/#b=2/, true",
        "a=1/b=22/, a=1/b=2, true",
        "a=1/b=2/, a=5, true",
        "a=1/b=2/, a=1/b=2/[open/, true"
    })
    void waitsOnlyForWhatLooksLikeTheMiddleOfASave(String before, String after, boolean waits) throws IOException {
        Blobs blobs = new Blobs(new Storage(Disk.LOCAL), home, home, Blobs.Spares.NONE);
        InputFile old = upload("old", before);
        blobs.put(old.file(), old.sha());
        FileEdit edit = new FileEdit("a", Map.of("config/a.ini", upload("new", after)), List.of(), Map.of());
        assertThat(new Debounce(home, blobs)
                        .looksUnfinished(
                                edit, Map.of("config/a.ini", new WatchedFile("config/a.ini", old.sha(), null))))
                .isEqualTo(waits);
    }
}
