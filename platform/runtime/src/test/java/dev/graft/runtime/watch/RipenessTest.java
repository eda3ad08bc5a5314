package dev.graft.runtime.watch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.runtime.revision.Blobs;
import dev.graft.runtime.revision.Upload;
import dev.graft.runtime.revision.Watched;
import dev.graft.runtime.storage.Disk;
import dev.graft.runtime.storage.Storage;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RipenessTest {
    @TempDir
    Path home;

    private Upload upload(String name, String lines) throws IOException {
        Path file = Files.writeString(home.resolve(name), lines.replace('/', '\n'));
        return Upload.settings(file, name, new Source(Slot.of("a.ini").orElseThrow(), "a.ini", "", ""));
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
        Upload old = upload("old", before);
        blobs.put(old.file(), old.sha());
        Edit edit = new Edit("a", Map.of("config/a.ini", upload("new", after)), List.of(), Map.of());
        assertThat(new Ripeness(home, blobs)
                        .isDoubtful(edit, Map.of("config/a.ini", new Watched("config/a.ini", old.sha(), null))))
                .isEqualTo(waits);
    }
}
