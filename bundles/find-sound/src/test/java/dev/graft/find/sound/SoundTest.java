package dev.graft.find.sound;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.find.Find;
import dev.graft.testkit.Harness;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SoundTest {
    private static final WaveKind PLAIN = new WaveKind(16, false, 1, false);

    private final Harness harness = Harness.of(new Find(), new Sound());

    @TempDir
    Path folder;

    static Stream<WaveKind> kinds() {
        return Stream.of(1, 2)
                .flatMap(channels -> Stream.of(false, true)
                        .flatMap(extensible -> Stream.concat(
                                Stream.of(8, 16, 24, 32).map(bits -> new WaveKind(bits, false, channels, extensible)),
                                Stream.of(32, 64).map(bits -> new WaveKind(bits, true, channels, extensible)))));
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void measuresTheSameLevelInEveryKind(WaveKind kind) throws Exception {
        Path loud = Files.write(folder.resolve("loud.wav"), kind.bytes(0, SoundTest::burst));
        Files.write(folder.resolve("silent.wav"), kind.bytes(0, i -> 0));
        assertThat(found("0", "50ms")).containsExactly(loud);
        assertThat(found("0.49", "50ms")).containsExactly(loud);
        assertThat(found("0.51", "50ms")).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void skipsALongChunkBeforeTheFormat(WaveKind kind) throws Exception {
        Path loud = Files.write(folder.resolve("loud.wav"), kind.bytes(20_001, SoundTest::burst));
        assertThat(found("0.49", "50ms")).containsExactly(loud);
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void readsWhatThereIsOfARecordingThatWasCutOff(WaveKind kind) throws Exception {
        byte[] whole = kind.bytes(0, SoundTest::burst);
        Path cut = Files.write(folder.resolve("cut.wav"), Arrays.copyOf(whole, whole.length - 101));
        assertThat(found("0.49", "50ms")).containsExactly(cut);
        assertThat(found("0.51", "50ms")).isEmpty();
    }

    @Test
    void averagesOverTheWindow() throws Exception {
        Path loud = Files.write(folder.resolve("no-extension"), PLAIN.bytes(0, SoundTest::burst));
        assertThat(found("0.24", "200ms")).containsExactly(loud);
        assertThat(found("0.26", "200ms")).isEmpty();
    }

    @Test
    void takesNanAsSilence() throws Exception {
        Path loud = Files.write(
                folder.resolve("x.wav"),
                new WaveKind(32, true, 1, false).bytes(0, i -> i == 0 ? Double.NaN : burst(i)));
        assertThat(found("0.49", "50ms")).containsExactly(loud);
    }

    @Test
    void reportsBrokenWavesAndIgnoresOtherFiles() throws Exception {
        Files.writeString(folder.resolve("notes.txt"), "text");
        Files.writeString(folder.resolve("fake.WAV"), "text");
        Files.write(folder.resolve("cut.wav"), Arrays.copyOf(PLAIN.bytes(0, SoundTest::burst), 30));
        Harness.Ran ran = harness.run("find", folder.toString(), "--filter", "sound");
        assertThat(ran.output()).isEmpty();
        assertThat(ran.warnings()).hasSize(2).noneMatch(warning -> warning.contains("notes"));
    }

    @Test
    void survivesDamageAnywhereInTheHeader() throws Exception {
        byte[] whole = new WaveKind(24, false, 2, true).bytes(0, SoundTest::burst);
        Path good = Files.write(folder.resolve("good.wav"), whole);
        for (int i = 0; i < 68; i++) {
            for (byte value : new byte[] {0, 1, -1}) {
                byte[] damaged = Arrays.copyOf(whole, 200);
                damaged[i] = value;
                Files.write(folder.resolve(i + "_" + value + ".wav"), damaged);
            }
        }
        assertThat(harness.run("find", folder.toString(), "--filter", "sound").output())
                .contains(good.toString());
    }

    /** 50 ms at a level of 0.5, at an offset that no fixed grid of windows would fit. */
    private static double burst(int frame) {
        return frame < 4190 || frame >= 4590 ? 0 : frame % 2 - 0.5;
    }

    private List<Path> found(String threshold, String window) throws Exception {
        Harness.Ran ran = harness.run(
                "find",
                folder.toString(),
                "--filter",
                "sound",
                "--filter.sound.threshold",
                threshold,
                "--filter.sound.window",
                window);
        assertThat(ran.warnings()).isEmpty();
        return ran.output().lines().map(Path::of).toList();
    }
}
