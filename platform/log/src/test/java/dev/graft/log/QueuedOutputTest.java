package dev.graft.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class QueuedOutputTest {
    private static final Duration LONG = Duration.ofSeconds(60);

    private final ByteArrayOutputStream written = new ByteArrayOutputStream();
    private final Semaphore reader = new Semaphore(Integer.MAX_VALUE / 2);
    private volatile boolean full;
    private final QueuedOutput output = new QueuedOutput(
            "the test",
            new FilterOutputStream(written) {
                @Override
                public void write(byte[] bytes, int offset, int length) throws IOException {
                    reader.acquireUninterruptibly();
                    if (full) {
                        throw new IOException("No space left on device");
                    }
                    out.write(bytes, offset, length);
                }
            },
            new LineFormat());

    @AfterEach
    void close() {
        output.close();
    }

    @Test
    void dropsAndCountsWhatAStalledReaderLeavesNoRoomFor() {
        reader.drainPermits();
        String entry = "x".repeat(1023) + "\n";
        for (int i = 0; i < QueuedOutput.MOST_QUEUED / entry.length() + 7; i++) {
            output.add(entry);
        }
        assertThat(output.dropped()).isEqualTo(7);
        assertThat(output.problem().orElseThrow()).contains("too slowly");

        reader.release(Integer.MAX_VALUE / 2);
        output.await(LONG);
        assertThat(written.toString(UTF_8).lines().filter(line -> line.startsWith("x")))
                .hasSize(QueuedOutput.MOST_QUEUED / entry.length());
        assertThat(written.toString(UTF_8)).containsOnlyOnce("7 log entries were dropped");
        assertThat(output.problem()).isEmpty();
    }

    @Test
    void countsWhatAFullDiskRefusesAndSaysSoOnceThereIsRoom() {
        full = true;
        output.add("lost\n");
        output.await(LONG);
        assertThat(output.problem().orElseThrow()).contains("No space left on device", "1 so far");

        full = false;
        output.add("kept\n");
        output.await(LONG);
        assertThat(written.toString(UTF_8))
                .contains("1 log entries were dropped")
                .endsWith("kept\n");
        assertThat(output.problem()).isEmpty();
    }
}
