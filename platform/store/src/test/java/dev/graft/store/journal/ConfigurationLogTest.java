package dev.graft.store.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.graft.settings.layers.Assignment;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Storage;
import dev.graft.store.revision.Write;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigurationLogTest {
    @TempDir
    Path data;

    private ConfigurationLog open() throws IOException {
        ConfigurationLog log = new ConfigurationLog(new Storage(Disk.LOCAL), data, data);
        log.open();
        return log;
    }

    private Path file() {
        return data.resolve(ConfigurationLog.FILE);
    }

    private static StoredConfiguration holding(String pid, String text) {
        Write write = new Write(new Assignment("k", List.of(text), "String", ""), 1, "app", Set.of(""), false);
        return StoredConfiguration.named(pid).withWrites(List.of(write), Optional.empty());
    }

    @Test
    void readsBackAnyTextAfterAnyRunOfWritesAndDeletions() throws IOException {
        Random random = new Random(14);
        ConfigurationLog log = open();
        for (int step = 0; step < 300; step++) {
            String pid = "pool~" + random.nextInt(5);
            StringBuilder text = new StringBuilder();
            random.ints(random.nextInt(20))
                    .forEach(code -> text.append((char) (random.nextBoolean() ? code : code & 0x7f)));
            log.put(
                    random.nextInt(5) == 0
                            ? StoredConfiguration.named(pid)
                            : holding(pid, text.toString())
                                    .withAttributes(Optional.of(new StoredConfiguration.Attributes(
                                            null, text.toString(), random.nextBoolean())))
                                    .withValues(step, "digest"));
            assertThat(open().all()).containsExactlyInAnyOrderElementsOf(log.all());
        }
    }

    @Test
    void isNoLargerAfterManyWritesThanAfterTen() throws IOException {
        ConfigurationLog log = open();
        long afterTen = 0;
        for (int i = 1000; i < 1500; i++) {
            log.put(holding("state", "x".repeat(1000) + i));
            afterTen = i < 1010 ? Files.size(file()) : afterTen;
            assertThat(Files.size(file())).isLessThanOrEqualTo(afterTen);
        }
    }

    @Test
    void takesAWriteThatWasCutOffAnywhereForOneNeverMadeAndGoesOn() throws IOException {
        ConfigurationLog log = open();
        log.commit(holding("a", "old"));
        long acknowledged = Files.size(file());
        log.commit(holding("a", "new"));
        byte[] whole = Files.readAllBytes(file());
        for (int length = (int) acknowledged; length < whole.length - 1; length++) {
            Files.write(file(), Arrays.copyOf(whole, length));
            open().put(holding("b", "later"));
            assertThat(open().all()).containsExactlyInAnyOrder(holding("a", "old"), holding("b", "later"));
            assertThat(open().problems()).isEmpty();
        }
    }

    @Test
    void reportsEveryFlippedBitAndLosesOnlyTheLinesItTouches() throws IOException {
        ConfigurationLog log = open();
        List.of("a", "b", "c").forEach(pid -> log.put(holding(pid, "value")));
        byte[] sound = Files.readAllBytes(file());
        for (int bit = 0; bit < sound.length * 8; bit++) {
            byte[] flipped = sound.clone();
            flipped[bit / 8] ^= (byte) (1 << bit % 8);
            Files.write(file(), flipped);
            ConfigurationLog damaged = open();
            assertThat(damaged.all()).as("bit %s", bit).isNotEmpty().isSubsetOf(log.all());
            assertThat(damaged.problems()).as("bit %s", bit).isNotEmpty();
            assertThatExceptionOfType(DamagedFileException.class).isThrownBy(damaged::verify);
        }
    }

    @Test
    void keepsADamagedFileAndReportsItUntilThatIsDeleted() throws IOException {
        open().commit(holding("a", "value"));
        Files.writeString(file(), "rubbish\n", StandardOpenOption.APPEND);
        String damaged = Files.readString(file());
        open().save();
        Path copy = data.resolve(ConfigurationLog.FILE + ".damaged");
        assertThat(copy).hasContent(damaged);
        assertThat(open().problems()).singleElement().asString().contains(copy.toString());
        Files.delete(copy);
        assertThat(open().problems()).isEmpty();
        assertThat(open().all()).containsExactly(holding("a", "value"));
    }

    @Test
    void refusesAFileOfANewerFormat() throws IOException {
        Files.write(file(), ConfigurationLine.seal(Map.of("format", 2)));
        assertThatExceptionOfType(IOException.class)
                .isThrownBy(this::open)
                .withMessageContaining("format 2, written by a newer Graft");
    }

    @ParameterizedTest
    @CsvSource({"a.b, , a.b", "pool~main, pool, pool~main", "a.pool.12-34, a.pool, a.pool~12-34"})
    void namesAFactorysConfigurationWithATilde(String pid, String factory, String name) {
        assertThat(StoredConfiguration.name(pid, factory)).isEqualTo(name);
    }
}
