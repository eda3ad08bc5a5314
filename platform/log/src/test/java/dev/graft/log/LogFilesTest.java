package dev.graft.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogFilesTest {
    @TempDir
    Path folder;

    @Test
    void rotatesThroughFiveFiles() throws IOException {
        try (LogFiles files = new LogFiles(folder)) {
            byte[] filler = ("x".repeat(10 << 20) + "\n").getBytes(UTF_8);
            for (int i = 0; i < 6; i++) {
                files.write(filler);
                files.write(("entry " + i + "\n  and its second line\n").getBytes(UTF_8));
            }
            assertThat(folder.toFile().list()).hasSize(5);
            assertThat(files.tail(3)).containsExactly("entry 5\n  and its second line\n");
        }
    }

    @Test
    void goesOnAfterTheFileIsMovedOrTruncated() throws IOException {
        Path log = folder.resolve("graft-0.log");
        try (LogFiles files = new LogFiles(folder)) {
            files.write("one\n".getBytes(UTF_8));
            Path moved = Files.move(log, folder.resolve("graft-0.log.1"));
            files.write("two\n".getBytes(UTF_8));
            assertThat(moved).hasContent("one\n");
            assertThat(log).hasContent("two\n");
            Files.writeString(log, "");
            files.write("three\n".getBytes(UTF_8));
            assertThat(log).hasContent("three\n");
        }
    }

    @Test
    void beginsANewLineAfterAnEntryThatWasCutShort() throws IOException {
        Files.writeString(folder.resolve("graft-1.log"), "older\n");
        Files.writeString(folder.resolve("graft-0.log"), "cut sh");
        try (LogFiles files = new LogFiles(folder)) {
            files.write("whole\n".getBytes(UTF_8));
            assertThat(files.tail(5)).containsExactly("older\n", "cut sh\n", "whole\n");
        }
    }
}
